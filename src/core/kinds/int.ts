import { isSafeInteger } from "../values.js";
import { type BuiltInKind, primitiveCodec } from "./define.js";
import { between, digit, MAX_SAFE, nonZero, signed } from "./digit-shapes.js";
import { either, type KindShape, repeated } from "./shape.js";

export const int: BuiltInKind<"int", number> = {
  name: "int",
  ...primitiveCodec("a safe integer", isSafeInteger, Number),
};

export const intShape: KindShape = (slot) =>
  signed(slot, either([nonZero, repeated(digit, 0, 14)], between("1".padEnd(16, "0"), MAX_SAFE)));
