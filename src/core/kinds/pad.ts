import type { KindCodec } from "../template/codec.js";
import { isSafeInteger } from "../values.js";
import { createCodec } from "./define.js";
import { between, digit, MAX_SAFE } from "./digit-shapes.js";
import { int } from "./int.js";
import { repeated, type Shape } from "./shape.js";

export function zeroPad(value: number | bigint, width: number): string {
  return String(value).padStart(width, "0");
}

/** The codec for `pad(1)` to `pad(99)`, or `undefined` for any other text. */
export function padCodec(kind: string): KindCodec<number> | undefined {
  if (!/^pad\([1-9]\d?\)$/.test(kind)) return undefined;
  const width = +kind.slice(4, -1);
  return createCodec(
    `${int.takes} ≥ 0 of at most ${width} digits`,
    (value) =>
      isSafeInteger(value) && value >= 0 && value < 10 ** width ? zeroPad(value, width) : undefined,
    Number,
    width,
  );
}

export function paddedDigits(width: number): Shape {
  return width < MAX_SAFE.length
    ? repeated(digit, width)
    : between("0".repeat(width), MAX_SAFE.padStart(width, "0"));
}
