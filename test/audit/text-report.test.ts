import picocolors from "picocolors";
import { expect, test } from "vitest";
import { formatAuditText } from "../../src/audit/text-report.js";

const colors = picocolors.createColors(false);
const lines = (...all: string[]) => `${all.join("\n")}\n`;
const declared = (row: { name: string; template: string; count: number }) => ({
  ...row,
  file: "keys.ts",
  line: 1,
  ttlMs: null,
  hasUnknownTtl: false,
  hasUnknownPrefix: false,
  redisTypes: [],
});

test("lists the most frequent first, and shows a space at the end of a shape", () => {
  const schemas = [
    { name: "cart", template: "cart:<id>", count: 0 },
    { name: "user", template: "user:<id>", count: 10_000 },
  ].map(declared);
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

test("on a terminal, each row has a bar for its share", () => {
  const schemas = [
    { name: "user", template: "user:<id>", count: 749 },
    { name: "cart", template: "cart:<id>", count: 1 },
  ].map(declared);
  const report = { total: 1000, schemas, unmatched: [{ shape: "old:*", count: 250 }] };
  expect(formatAuditText(report, { colors, hasBars: true })).toBe(
    lines(
      " Keys  Share            Schema  Template",
      "  749   75% ███████▌    user    user:<id>",
      "    1   <1% ▏           cart    cart:<id>",
      "",
      " Keys  Share            Unmatched shape",
      "  250   25% ██▌         old:*",
      "",
      "1,000 keys, 250 unmatched",
    ),
  );
});
