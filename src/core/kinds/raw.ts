import { isoText, TAKES_DATE } from "./date.js";
import { type BuiltInKind, createCodec } from "./define.js";
import type { KindShape } from "./shape.js";
import { anyText } from "./text-shapes.js";

function write(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  const isPrimitive = Number.isFinite(value) || typeof value === "bigint" || typeof value === "boolean";
  return isPrimitive ? `${value as number}` : isoText(value);
}

/** A placeholder with no kind writes the same text, and escapes it. */
export const raw: BuiltInKind<"raw", string | number | bigint | boolean | Date> = {
  name: "raw",
  ...createCodec(`a string, a finite number, a bigint, a boolean or ${TAKES_DATE}`, write, String),
};

export const rawShape: KindShape = (slot, nonEmpty) => anyText(slot, nonEmpty);
