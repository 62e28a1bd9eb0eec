import type { Colors } from "../lint/reporters/colors.js";
import { alignColumns } from "../lint/reporters/columns.js";
import { joinLines, printable } from "../lint/reporters/escape.js";
import { formatCount, formatNumber } from "../lint/reporters/numbers.js";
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
