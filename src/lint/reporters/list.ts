import type { Colors } from "../../support/terminal/colors.js";
import { alignColumns } from "../../support/terminal/columns.js";
import { formatJson } from "../../support/terminal/json.js";
import { formatDuration } from "../../support/terminal/numbers.js";
import { joinLines, printable, unicodeEscape } from "../../support/terminal/printable.js";
import type { ListedSchema } from "../report.js";

const HEADER = ["Name", "Template", "TTL", "Fingerprint", "Place"];

function cellsOf({ name, template, ttlMs, fingerprint, file, line }: ListedSchema): string[] {
  const ttl = ttlMs === null ? "-" : formatDuration(ttlMs);
  return [name, template, ttl, fingerprint, `${file}:${line}`].map(printable);
}

/** A code span that is safe in a table's cell. */
function codeSpan(text: string): string {
  // Markdown parsers disagree on whether a pipe after two backslashes ends the cell.
  const content = text.replace(/\\(?=\|)/g, unicodeEscape).replaceAll("|", "\\|");
  const longestRun = (content.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length), 0);
  const fence = "`".repeat(longestRun + 1);
  const padding = /^[` ]|[` ]$|^$/.test(content) ? " " : "";
  return fence + padding + content + padding + fence;
}

export function formatListTable(schemas: readonly ListedSchema[], { colors }: { colors: Colors }): string {
  if (!schemas.length) return "No schemas\n";
  return joinLines(alignColumns([HEADER.map((title) => colors.bold(title)), ...schemas.map(cellsOf)]));
}

export function formatListMarkdown(schemas: readonly ListedSchema[]): string {
  const rows = [HEADER, HEADER.map(() => "---"), ...schemas.map((schema) => cellsOf(schema).map(codeSpan))];
  return joinLines(rows.map((cells) => `| ${cells.join(" | ")} |`));
}

export function formatListJson(schemas: readonly ListedSchema[]): string {
  return formatJson({
    schemas: schemas.map(({ name, file, line, template, ttlMs, fingerprint }) => {
      return { name, file, line, template, ttlMs, fingerprint };
    }),
  });
}
