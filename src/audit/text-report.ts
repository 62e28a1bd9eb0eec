import type { Colors } from "../support/terminal/colors.js";
import { alignColumns } from "../support/terminal/columns.js";
import { formatCount, formatNumber, formatShare } from "../support/terminal/numbers.js";
import { joinLines, printable } from "../support/terminal/printable.js";
import { type AuditReport, type Row, sharesOf, sumOf } from "./report.js";
import { wordingFor } from "./wording.js";

const BAR_WIDTH = 10;
const EIGHTHS = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

interface Column<Item> {
  title: string;
  cell: (row: Item) => string;
  isFigure?: boolean;
}

/** Quoted where a space at either end, or an empty key, could not be seen. */
const showShape = (shape: string): string => (/^\s|\s$|^$/.test(shape) ? `"${shape}"` : shape);

/** The smallest share still shows. */
function bar(share: number): string {
  const eighths = share && Math.max(1, Math.round(share * BAR_WIDTH * 8));
  const blocks = "█".repeat(eighths >> 3) + EIGHTHS[eighths % 8]!;
  return `${formatShare(share).padStart(4)} ${blocks.padEnd(BAR_WIDTH)}`;
}

function table<Item>(columns: (Column<Item> | false)[], rows: Item[], colors: Colors): string[] {
  if (!rows.length) return [];
  const texts = columns
    .filter((column) => column !== false)
    .map(({ title, cell, isFigure }) => {
      const cells = [title, ...rows.map((row) => printable(cell(row)))];
      const width = isFigure ? cells.reduce((most, { length }) => Math.max(most, length), 0) : 0;
      return cells.map((text, index) => (index ? text.padStart(width) : colors.bold(text.padStart(width))));
    });
  return [...alignColumns(texts[0]!.map((_, index) => texts.map((cells) => cells[index]!))), ""];
}

function summary({ total, schemas, unmatched, inspection }: AuditReport, colors: Colors): string[] {
  const verdict = (count: number, text: string): string => (count ? colors.red(text) : colors.green(text));
  const unmatchedKeys = sumOf(unmatched, ({ count }) => count);
  const parts = [
    formatCount(total, "key"),
    verdict(unmatchedKeys, `${formatNumber(unmatchedKeys)} unmatched`),
  ];
  if (!inspection) return [parts.join(", ")];

  const { findings, hasMemory, isEstimate, inspected } = inspection;
  const bytes = sumOf([...schemas, ...unmatched], ({ figures }) => figures?.bytes);
  if (hasMemory) parts.push(wordingFor(inspection).bytes(bytes));
  parts.push(verdict(findings.length, formatCount(findings.length, "finding")));
  return [
    ...alignColumns(
      findings.map(({ file, line, rule, message }) => [
        printable(`${file}:${line}`),
        colors.red(rule),
        printable(message),
      ]),
    ),
    ...(findings.length ? [""] : []),
    parts.join(", ") +
      (isEstimate ? ` (~ marks estimates from a sample of ${formatCount(inspected, "key")})` : ""),
  ];
}

/** The schemas and then the unmatched shapes, the largest first, then the findings and the totals. */
export function formatAuditText(
  report: AuditReport,
  { colors, hasBars = false }: { colors: Colors; hasBars?: boolean },
): string {
  const { total, schemas, unmatched, inspection } = report;
  const shareOf = sharesOf(report);
  const largestFirst = (a: Row, b: Row): number => shareOf(b) - shareOf(a) || b.count - a.count;
  const wording = wordingFor(inspection);
  const isInspected = inspection !== undefined;

  const countWidth = formatNumber(total).length;
  const figures: (Column<Row> | false)[] = [
    { title: "Keys", isFigure: true, cell: ({ count }) => formatNumber(count).padStart(countWidth) },
    !!inspection?.hasMemory && { title: "Memory", isFigure: true, cell: (row) => wording.cells(row).memory },
    hasBars && { title: "Share", cell: (row) => bar(shareOf(row)) },
    isInspected && { title: "No TTL", isFigure: true, cell: (row) => wording.cells(row).withoutTtl },
  ];
  const types = isInspected && { title: "Type", cell: (row: Row) => wording.cells(row).types };
  return joinLines([
    ...table(
      [
        ...figures,
        isInspected && { title: "Over TTL", isFigure: true, cell: (row) => wording.cells(row).overTtl },
        types,
        { title: "Schema", cell: ({ name }) => name },
        { title: "Template", cell: ({ template }) => template },
      ],
      schemas.toSorted(largestFirst),
      colors,
    ),
    ...table(
      [...figures, types, { title: "Unmatched shape", cell: ({ shape }) => showShape(shape) }],
      unmatched.toSorted(largestFirst),
      colors,
    ),
    ...summary(report, colors),
  ]);
}
