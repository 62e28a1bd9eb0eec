import { afterEach, expect, it, vi } from "vitest";
import { isExpired, unwrap, wrap } from "../../../src/store/layout/envelope.js";

afterEach(() => vi.useRealTimers());

it("pins the envelope, and expires on the millisecond", () => {
  vi.setSystemTime(0x100);
  const bytes = wrap(Uint8Array.of(7), 2);
  expect([...bytes]).toEqual([1, 0, 0, 0, 0, 0, 0, 1, 2, 7]);
  vi.setSystemTime(0x101);
  expect(isExpired(unwrap(bytes))).toBe(false);
  vi.setSystemTime(0x102);
  expect(isExpired(unwrap(bytes))).toBe(true);
});

it("reads a view into a larger buffer", () => {
  const view = Buffer.from([9, ...wrap(Uint8Array.of(7)), 9]).subarray(1, -1);
  expect(unwrap(view)).toStrictEqual({ value: Uint8Array.of(7), expiresAt: undefined });
});

it.each([new Uint8Array(8).fill(1), new Uint8Array(9).fill(2)])("refuses %s", (bytes) => {
  expect(() => unwrap(bytes)).toThrow(expect.objectContaining({ code: "decode_failed" }));
});
