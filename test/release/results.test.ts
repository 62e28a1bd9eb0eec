import { expect, test } from "vitest";
import { losses } from "../../scripts/release/results.js";

const before = { total: 2, findings: [{ rule: "a" }, { rule: "b" }] };

test("new properties and elements are no loss", () => {
  const now = { total: 2, bytes: 9, findings: [{ rule: "new" }, { rule: "a", fix: true }, { rule: "b" }] };
  expect(losses(before, now)).toEqual([]);
});

test.each([
  [{ ...before, total: "2" }, '/total was 2, and is "2"'],
  [{ findings: before.findings }, "/total was 2, and is undefined"],
  [{ ...before, findings: [{ rule: "a" }] }, '/findings lost {"rule":"b"}'],
  [{ ...before, findings: before.findings.toReversed() }, '/findings lost {"rule":"b"}'],
])("%j has lost something", (now, loss) => {
  expect(losses(before, now)).toEqual([loss]);
});

test("one element does not stand for two", () => {
  expect(losses([1, 1], [1])).toEqual([" lost 1"]);
});
