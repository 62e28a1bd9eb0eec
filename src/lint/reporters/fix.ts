import type { Colors } from "../../support/terminal/colors.js";
import { alignColumns } from "../../support/terminal/columns.js";
import { formatCount } from "../../support/terminal/numbers.js";
import { joinLines, printable } from "../../support/terminal/printable.js";
import type { FixReport, Remark } from "../fix-report.js";

function listed(heading: string, remarks: readonly Remark[]): string[] {
  const rows = remarks.map(({ file, line, column, message }) => [
    `${printable(file)}:${line}:${column}`,
    printable(message),
  ]);
  return rows.length > 0 ? [heading, ...alignColumns(rows).map((row) => `  ${row}`)] : [];
}

/** What was changed and what was left, a line at a time. */
export function summarizeFix({
  rewritten,
  files,
  declared,
  reused,
  left,
  unused,
  needsDependency,
  diff,
}: FixReport): string[] {
  const verb = (done: string, planned: string): string => (diff === undefined ? done : `Would ${planned}`);
  const total = formatCount(rewritten + left.length, "hand-written key");
  if (rewritten + left.length === 0) return ["No hand-written key to rewrite"];
  return [
    `${verb("Rewrote", "rewrite")} ${rewritten} of ${total}, changing ${formatCount(files.length, "file")}`,
    ...declared.map(
      ({ file, count }) =>
        `${verb("Declared", "declare")} ${formatCount(count, "schema")} in ${printable(file)}`,
    ),
    ...(reused > 0 ? [`${verb("Reused", "reuse")} ${formatCount(reused, "declared schema")}`] : []),
    ...listed(`${verb("Left", "leave")} ${formatCount(left.length, "key")}:`, left),
    ...listed("Constants that moved into templates, and have no other use in their file:", unused),
    ...needsDependency.map((file) => `Add keyschema to the dependencies in ${printable(file)}`),
  ];
}

/** Tabs and line endings are kept, so that the diff still applies. */
export function formatDiff(diff: string, colors: Colors): string {
  const paint: Record<string, Colors["red"]> = { "+": colors.green, "-": colors.red, "@": colors.dim };
  const lines = diff.split("\n").slice(0, -1);
  return joinLines(
    lines.map((line) => {
      const shown = line.replace(/[^\t\r]+|\r(?!$)/g, printable);
      return paint[line[0]!]?.(shown) ?? shown;
    }),
  );
}
