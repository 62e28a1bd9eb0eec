import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { expect, test } from "vitest";
import { msgpack } from "../../../src/store/encoders/msgpack.js";
import { decode, encode, roundTrip, SEEDED, values, wellFormed } from "./support.js";

const encoder = msgpack();

test("brings back what it accepts", () => {
  const strings = wellFormed.filter((text) => text !== "__proto__" && !text.startsWith("\ufeff"));
  const bigints = fc.bigInt(-(2n ** 63n), 2n ** 64n - 1n);
  return fc.assert(
    fc.asyncProperty(values(strings, bigints, fc.date({ noInvalidDate: true })), async (value) => {
      deepStrictEqual(await roundTrip(encoder, value), value);
    }),
    SEEDED,
  );
});

test("shares no memory with its input", () => {
  const bytes = Buffer.of(0xc4, 1, 7);
  const value = encoder.decode(bytes);
  bytes.fill(0);
  expect(value).toStrictEqual(Uint8Array.of(7));
});

test.each([
  2n ** 64n,
  -(2n ** 63n) - 1n,
  new Map(),
  new Set(),
  undefined,
  new Date(NaN),
  { "\ud800": 1 },
  "\ufeffa",
  JSON.parse('{"__proto__":1}'),
])("refuses to write bad value %#", (item) =>
  expect(encode(encoder, [item])).rejects.toMatchObject({ code: "invalid_value" }),
);

test.each(["", "c1", "9201", "0101"])("refuses to read %j, and then works", async (hex) => {
  await expect(decode(encoder, Buffer.from(hex, "hex"))).rejects.toMatchObject({ code: "decode_failed" });
  expect(await roundTrip(encoder, [1])).toEqual([1]);
});
