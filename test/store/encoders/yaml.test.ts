import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { expect, test } from "vitest";
import { yaml } from "../../../src/store/encoders/yaml.js";
import { awkward, decode, encode, roundTrip, SEEDED, utf8, values, wellFormed } from "./support.js";

test("brings back what it accepts", () => {
  const dates = fc.date({ min: new Date("0100-01-01"), max: new Date("9999-12-31"), noInvalidDate: true });
  return fc.assert(
    fc.asyncProperty(values(fc.oneof(wellFormed, awkward), dates), async (value) => {
      deepStrictEqual(await roundTrip(yaml(), value), value);
    }),
    SEEDED,
  );
});

test("reads YAML that a person wrote", () => {
  expect(yaml().decode(utf8("# Note\na: &a [no, 1]\nb: *a"))).toEqual({ a: ["no", 1], b: ["no", 1] });
});

test.each([1n, new Map(), new Set(), undefined, new Date(NaN), new Date("0099-01-01"), new Date(8e15), /a/])(
  "refuses to write %o",
  (item) => expect(encode(yaml(), [item])).rejects.toMatchObject({ code: "invalid_value" }),
);

test.each([...["", "a: [", "a: 1\na: 2", "!other 1", "1\n---\n2", "*a"].map(utf8), Uint8Array.of(0xff)])(
  "refuses to read bad bytes %#",
  (bytes) => expect(decode(yaml(), bytes)).rejects.toMatchObject({ code: "decode_failed" }),
);
