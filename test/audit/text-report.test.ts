import picocolors from "picocolors";
import { expect, test } from "vitest";
import { formatAuditText } from "../../src/audit/text-report.js";

const colors = picocolors.createColors(false);
const lines = (...all: string[]) => `${all.join("\n")}\n`;

test("lists the most frequent first, and shows a space at the end of a shape", () => {
  const schemas = [
    { name: "cart", template: "cart:<id>", count: 0 },
    { name: "user", template: "user:<id>", count: 10_000 },
  ];
  const unmatched = [
    { shape: "legacy:*:cart", count: 1204 },
    { shape: "user:* ", count: 1 },
  ];
  expect(formatAuditText({ total: 11_205, schemas, unmatched }, { colors })).toBe(
    lines(
      "  Keys  Schema  Template",
      "10,000  user    user:<id>",
      "     0  cart    cart:<id>",
      "",
      "  Keys  Unmatched shape",
      " 1,204  legacy:*:cart",
      '     1  "user:* "',
      "",
      "11,205 keys, 1,205 unmatched",
    ),
  );
});
