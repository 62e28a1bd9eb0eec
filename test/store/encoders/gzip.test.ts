import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { gzip } from "../../../src/store/encoders/gzip.js";
import { json } from "../../../src/store/encoders/json/index.js";
import { decode, encode, raw, roundTrip, SEEDED, utf8 } from "./support.js";

test("writes and reads what zlib does", () =>
  fc.assert(
    fc.asyncProperty(fc.uint8Array(), async (bytes) => {
      expect(new Uint8Array(gunzipSync(await encode(gzip(raw), bytes)))).toEqual(bytes);
      expect(await decode(gzip(raw), gzipSync(bytes))).toEqual(bytes);
    }),
    { ...SEEDED, numRuns: 50 },
  ));

test("brings back a value of many chunks", async () => {
  const value = Array.from({ length: 30_000 }, (_, index) => Math.sqrt(index)).join();
  expect(await roundTrip(gzip(json()), value)).toBe(value);
});

test("allows exactly maxBytes, writing and reading", async () => {
  const encoder = gzip(raw, { maxBytes: 10 });
  expect(await roundTrip(encoder, new Uint8Array(10))).toHaveLength(10);
  await expect(encode(encoder, new Uint8Array(11))).rejects.toMatchObject({ code: "too_large" });
  await expect(decode(encoder, gzipSync(new Uint8Array(11)))).rejects.toMatchObject({ code: "too_large" });
});

test("stops inflating at 64 MiB by default", async () => {
  // Inflating to the end would find the missing trailer, and be `decode_failed`.
  const bytes = gzipSync(new Uint8Array(80 * 2 ** 20), { level: 1 }).subarray(0, -8);
  await expect(decode(gzip(raw), bytes)).rejects.toMatchObject({
    code: "too_large",
    message: expect.stringContaining("67108864"),
  });
}, 30_000);

test.each([utf8(""), utf8("{}"), gzipSync("abc").subarray(0, -1), gzipSync("abc").fill(0, 15, 19)])(
  "refuses to read bad bytes %#",
  (bytes) => expect(decode(gzip(raw), bytes)).rejects.toMatchObject({ code: "decode_failed" }),
);

test("refuses bad arguments at creation", () => {
  for (const maxBytes of [0, 1.5, NaN]) expect(() => gzip(raw, { maxBytes })).toThrow("positive integer");
  expect(() => gzip(json as any)).toThrow("needs an encoder");
});
