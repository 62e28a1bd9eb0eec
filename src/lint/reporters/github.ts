import { printable } from "../../support/terminal/printable.js";
import type { LintReport } from "../report.js";

const escapeMessage = (text: string): string => printable(text.replace(/[%\r\n]/g, encodeURIComponent));
const escapeProperty = (text: string): string => escapeMessage(text).replace(/[:,]/g, encodeURIComponent);

/** A workflow command for each finding, which GitHub Actions shows as an annotation. */
export function formatGithub({ findings }: LintReport): string {
  return findings
    .map(({ severity, file, line, column, rule, message }) => {
      const properties = `file=${escapeProperty(file)},line=${line},col=${column},title=${rule}`;
      return `::${severity} ${properties}::${escapeMessage(message)}\n`;
    })
    .join("");
}
