import { type BuiltInKind, primitiveCodec } from "./define.js";
import { digit, nonZero, signed } from "./digit-shapes.js";
import type { KindShape } from "./shape.js";

export const bigint: BuiltInKind<"bigint", bigint> = {
  name: "bigint",
  ...primitiveCodec(
    "a bigint",
    (value) => typeof value === "bigint",
    (text) => (/^-?\d+$/.test(text) ? BigInt(text) : undefined),
  ),
};

export const bigintShape: KindShape = (slot) => signed(slot, [nonZero, { many: digit }]);
