import { isSafeInteger } from "../values.js";
import { type BuiltInKind, createCodec } from "./define.js";
import { between } from "./digit-shapes.js";
import { int } from "./int.js";
import { paddedDigits, zeroPad } from "./pad.js";
import { either, type KindShape } from "./shape.js";

// A negative number is written as its distance from -10^16, so that -2 sorts before -1.
const OFFSET = 10n ** 16n;

function write(value: unknown): string | undefined {
  if (!isSafeInteger(value)) return undefined;
  return value < 0 ? "-" + zeroPad(OFFSET + BigInt(value), 16) : zeroPad(value, 17);
}

export const sortable: BuiltInKind<"sortable", number, 17> = {
  name: "sortable",
  ...createCodec(
    int.takes,
    write,
    (text) => (/^-\d{16}$/.test(text) ? Number(-BigInt(text) - OFFSET) : Number(text)),
    17,
  ),
};

export const sortableShape: KindShape = () =>
  either(paddedDigits(17), ["-", between(write(Number.MIN_SAFE_INTEGER)!.slice(1), "9".repeat(16))]);
