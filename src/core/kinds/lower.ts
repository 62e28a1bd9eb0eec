import { type BuiltInKind, createCodec } from "./define.js";
import type { KindShape } from "./shape.js";
import { anyText } from "./text-shapes.js";

export const lower: BuiltInKind<"lower", string> = {
  name: "lower",
  merges: true,
  ...createCodec(
    "a string",
    (value) => (typeof value === "string" ? value.toLowerCase() : undefined),
    String,
  ),
};

export const lowerShape: KindShape = (slot, nonEmpty) =>
  anyText(slot, nonEmpty, (character) => character === character.toLowerCase());
