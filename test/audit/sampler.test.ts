import { expect, test } from "vitest";
import { createSampler } from "../../src/audit/redis/sampler.js";

test("a rare schema is inspected, however many shapes come before it", () => {
  const isSampled = createSampler(100, 100_000, (key) => (key === "rare" ? 0 : key));
  const shapes = Array.from({ length: 200 }, (_, index) => `shape ${index}`);
  expect(shapes.filter(isSampled)).toHaveLength(10);
  expect(isSampled("rare")).toBe(true);
});
