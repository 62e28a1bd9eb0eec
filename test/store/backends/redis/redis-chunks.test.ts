import { expect, it } from "vitest";
import { chunks } from "../../../../src/support/chunks.js";

it("cuts by count, and makes no empty chunk", () => {
  expect([...chunks([1, 2, 3], { maxCount: 2 })]).toEqual([[1, 2], [3]]);
  expect([...chunks([], { maxCount: 2 })]).toEqual([]);
});

it("cuts by bytes, and sends an oversized item alone", () => {
  const limits = { maxCount: 10, maxBytes: 5, bytesOf: (size: number) => size };
  expect([...chunks([9, 2, 3, 1, 9, 1], limits)]).toEqual([[9], [2, 3], [1], [9], [1]]);
});
