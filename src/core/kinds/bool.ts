import { type BuiltInKind, primitiveCodec } from "./define.js";
import { either, type KindShape } from "./shape.js";

export const bool: BuiltInKind<"bool", boolean> = {
  name: "bool",
  ...primitiveCodec(
    "a boolean",
    (value) => typeof value === "boolean",
    (text) => text === "true",
  ),
};

export const boolShape: KindShape = () => either("true", "false");
