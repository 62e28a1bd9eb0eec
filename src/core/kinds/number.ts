import { type BuiltInKind, primitiveCodec } from "./define.js";
import { between, digit, nonZero, signed } from "./digit-shapes.js";
import { either, type KindShape, oneOf, optional, repeated, type Shape } from "./shape.js";
import { asWritten } from "./text-shapes.js";

export const number: BuiltInKind<"number", number> = {
  name: "number",
  ...primitiveCodec("a finite number", Number.isFinite, Number),
};

export const numberShape: KindShape = (slot) => {
  const point = asWritten(slot, ".");
  const fraction: Shape = [point, repeated(digit, 0, 15), nonZero];
  const large = [asWritten(slot, "+"), either(between("21", "99"), between("100", "308"))];
  const small = [asWritten(slot, "-"), either(oneOf("789"), between("10", "99"), between("100", "324"))];
  const positive = either(
    [nonZero, repeated(digit, 0, 20), optional(fraction)],
    ["0", point, repeated("0", 0, 5), nonZero, optional([repeated(digit, 0, 15), nonZero])],
    [nonZero, optional(fraction), "e", either(large, small)],
  );
  // Which of the long ones `String` can give depends on how doubles round.
  return {
    loosely: signed(slot, positive),
    exactly: (text) => number.read(decodeURIComponent(text)) !== undefined,
  };
};
