// The figures of docs/performance.md that do not depend on timing. Lower a limit when you beat it.
import { expect, test } from "vitest";
import { bundleOf, gzippedBytes } from "../../bench/bundle-size.js";
import { costPerSchema, declarations } from "../../bench/type-cost.js";

test.each([
  ["typed", 475],
  ["with a hash tag", 475],
  ["template alone", 420],
  ["with a kind and a TTL", 705],
] as const)("a schema, %s, costs at most %i instantiations", (name, limit) => {
  const { instantiations } = costPerSchema(declarations[name], 20);
  expect(instantiations).toBeGreaterThan(0);
  expect(instantiations).toBeLessThanOrEqual(limit);
});

test("a bundle that imports only schema stays within its size", () => {
  expect(gzippedBytes(bundleOf("schema"))).toBeLessThanOrEqual(8500);
});
