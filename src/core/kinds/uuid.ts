import { type BuiltInKind, createCodec } from "./define.js";
import { type KindShape, oneOf, repeated } from "./shape.js";

const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;

export const uuid: BuiltInKind<"uuid", string, 36> = {
  name: "uuid",
  merges: true,
  ...createCodec(
    "a UUID",
    (value) => (typeof value === "string" && UUID.test(value) ? value.toLowerCase() : undefined),
    String,
    36,
  ),
};

export const uuidShape: KindShape = () =>
  [8, 4, 4, 4, 12].map((length, index) => [index ? "-" : "", repeated(oneOf("0123456789abcdef"), length)]);
