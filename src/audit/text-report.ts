import type { Colors } from "../support/terminal/colors.js";
import { alignColumns } from "../support/terminal/columns.js";
import { formatCount, formatNumber } from "../support/terminal/numbers.js";
import { joinLines, printable } from "../support/terminal/printable.js";
import type { AuditReport } from "./audit.js";

/** Quoted where a space at either end, or an empty key, could not be seen. */
const showShape = (shape: string): string => printable(/^\s|\s$|^$/.test(shape) ? `"${shape}"` : shape);

/** The schemas and then the unmatched shapes, the most frequent first, and the totals. */
export function formatAuditText(report: AuditReport, { colors }: { colors: Colors }): string {
  const { total, schemas, unmatched } = report;
  const width = Math.max("Keys".length, formatNumber(total).length);
  const table = (titles: string[], rows: [count: number, ...cells: string[]][]): string[] => {
    if (!rows.length) return [];
    const header = ["Keys".padStart(width), ...titles].map((title) => colors.bold(title));
    const body = rows
      .toSorted(([a], [b]) => b - a)
      .map(([count, ...cells]) => [formatNumber(count).padStart(width), ...cells]);
    return [...alignColumns([header, ...body]), ""];
  };

  const unmatchedKeys = unmatched.reduce((sum, { count }) => sum + count, 0);
  const paint = unmatchedKeys ? colors.red : colors.green;
  return joinLines([
    ...table(
      ["Schema", "Template"],
      schemas.map(({ count, name, template }) => [count, printable(name), printable(template)]),
    ),
    ...table(
      ["Unmatched shape"],
      unmatched.map(({ count, shape }) => [count, showShape(shape)]),
    ),
    `${formatCount(total, "key")}, ${paint(`${formatNumber(unmatchedKeys)} unmatched`)}`,
  ]);
}

/** A warning for when the counts alone could mislead. */
export function auditCaveat(
  source: "dump" | "store",
  total: number,
  undecodableLines: number,
): string | undefined {
  if (!total) return `the ${source} holds no keys`;
  if (!undecodableLines) return undefined;
  const lines = formatCount(undecodableLines, "line");
  return `${lines} held bytes that are not UTF-8: unless those keys are binary, save the dump as UTF-8`;
}
