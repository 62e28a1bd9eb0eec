import stringWidth from "string-width";
import type { Colors } from "../../support/terminal/colors.js";
import { alignColumns } from "../../support/terminal/columns.js";
import { formatCount } from "../../support/terminal/numbers.js";
import { joinLines, printable } from "../../support/terminal/printable.js";
import type { Finding, LintReport } from "../report.js";

export interface TextReportOptions {
  colors: Colors;
  sourceLine: (file: string, line: number) => string | undefined;
}

const MAX_EXCERPT_LENGTH = 120;

const display = (source: string): string => printable(source.replaceAll("\t", "  "));

/** The line, or the part of a long one around `column`, and how far into that the column is. */
function excerpt(source: string, column: number): { text: string; offset: number } {
  const line = source.trim();
  const position = Math.max(0, column - 1 - (source.length - source.trimStart().length));
  const centered = position - MAX_EXCERPT_LENGTH / 2;
  const start = Math.max(0, Math.min(centered, line.length - MAX_EXCERPT_LENGTH));
  const end = start + MAX_EXCERPT_LENGTH;
  const opening = start > 0 ? "…" : "";
  return {
    text: opening + display(line.slice(start, end)) + (end < line.length ? "…" : ""),
    offset: stringWidth(opening + display(line.slice(start, position))),
  };
}

function summary({ findings, schemas }: LintReport, colors: Colors): string {
  const scope = `(${formatCount(schemas.length, "schema")})`;
  if (!findings.length) return `${colors.green("No findings")} ${scope}`;
  const errors = findings.filter(({ severity }) => severity === "error").length;
  const counts = `${formatCount(errors, "error")}, ${formatCount(findings.length - errors, "warning")}`;
  return `${colors.bold(counts)} ${scope}`;
}

const placeOf = ({ file, line, column }: Finding): string => `${printable(file)}:${line}:${column}`;

/** Hand-written keys with one template are one thing to fix. Every other finding stands alone. */
function groupFindings(findings: readonly Finding[]): [Finding, ...Finding[]][] {
  const groups = new Map<unknown, [Finding, ...Finding[]]>();
  for (const finding of findings) {
    const identity = (finding.rule === "hand-written-key" && finding.template) || finding;
    const group = groups.get(identity);
    if (group) group.push(finding);
    else groups.set(identity, [finding]);
  }
  return [...groups.values()];
}

/** Each finding with its source line under it and the other places of its template, then the totals. */
export function formatLintText(report: LintReport, { colors, sourceLine }: TextReportOptions): string {
  const paint = { error: colors.red, warning: colors.yellow };
  const groups = groupFindings(report.findings);
  const headings = alignColumns(
    groups.map(([first]) => [
      placeOf(first),
      paint[first.severity](first.severity),
      colors.dim(first.rule),
      printable(first.message),
    ]),
  );
  const lines = groups.flatMap(([{ file, line, column, severity, message }, ...others], index) => {
    // One template can need different advice in another place, where a value may hold a separator.
    const also = others.map(
      (other) =>
        `  ${colors.dim("also at")} ${placeOf(other)}${other.message === message ? "" : `  ${printable(other.message)}`}`,
    );
    const source = sourceLine(file, line);
    if (!source?.trim()) return [headings[index]!, ...also, ""];
    const { text, offset } = excerpt(source, column);
    const gutter = (label: string): string => colors.dim(`  ${label.padStart(String(line).length)} |`);
    const caret = " ".repeat(offset) + paint[severity]("^");
    return [headings[index]!, `${gutter(String(line))} ${text}`, `${gutter("")} ${caret}`, ...also, ""];
  });
  return joinLines([...lines, summary(report, colors)]);
}
