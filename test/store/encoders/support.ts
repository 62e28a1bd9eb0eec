import fc from "fast-check";
import type { Encoder } from "../../../src/store/contract/encoder.js";

export const SEEDED = { seed: 20_240_229, numRuns: 300 };
export const utf8 = (text: string) => new TextEncoder().encode(text);
export const text = (bytes: Uint8Array) => Buffer.from(bytes).toString();
export const encode = async (encoder: Encoder, value: unknown) => encoder.encode(value);
export const decode = async (encoder: Encoder, bytes: Uint8Array) => encoder.decode(bytes);
export const roundTrip = async (encoder: Encoder, value: unknown) =>
  encoder.decode(await encoder.encode(value));

/** Passes bytes through, to test a wrapping encoder alone. */
export const raw: Encoder = { encode: (value) => value as Uint8Array, decode: (bytes) => bytes };

export const wellFormed = fc.oneof(fc.string(), fc.string({ unit: "binary" }));
export const awkward = fc.string({
  maxLength: 4,
  unit: fc.constantFrom(
    ..."$ \n\t\r#:-'\"\\1.e~\0\x85\ufeff\ufffd\u2028",
    "\ud800",
    "null",
    "<<",
    "$date",
    "__proto__",
  ),
});

/** Nested arrays and objects of JSON's values, every number but -0, bytes and `leaves`. */
export function values(strings: fc.Arbitrary<string>, ...leaves: fc.Arbitrary<unknown>[]) {
  const numbers = fc.oneof(fc.maxSafeInteger(), fc.double()).map((number) => number + 0);
  return fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(fc.constant(null), fc.boolean(), numbers, strings, fc.uint8Array(), ...leaves),
      fc.array(tie("value"), { maxLength: 4 }),
      fc.array(fc.tuple(strings, tie("value")), { maxLength: 4 }).map(Object.fromEntries),
    ),
  })).value;
}
