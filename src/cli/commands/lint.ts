import type { FixOptions } from "../../lint/fix-report.js";
import type { LintOptions, LintReport } from "../../lint/report.js";
import { formatDiff, summarizeFix } from "../../lint/reporters/fix.js";
import { formatGithub } from "../../lint/reporters/github.js";
import { formatSarif, type SarifOptions } from "../../lint/reporters/sarif.js";
import { formatLintText, type TextReportOptions } from "../../lint/reporters/text.js";
import { RULE_NAMES } from "../../lint/rules/index.js";
import { runFix, runLint } from "../../lint/run.js";
import { readSettings } from "../../lint/settings.js";
import { RULE_LEVELS } from "../../lint/severity.js";
import { formatJson } from "../../support/terminal/json.js";
import { formatCount, formatNumber } from "../../support/terminal/numbers.js";
import { joinLines } from "../../support/terminal/printable.js";
import { UsageError } from "../../support/usage-error.js";
import { choose, chooseName } from "../arguments.js";
import { defineCommand, ExitStatus } from "../command.js";
import { formatFlag, PATHS, projectFlag, sourceOptions } from "../flags.js";
import { colors, withProgress } from "../terminal.js";
import { version } from "../version.js";

type Reporter = (report: LintReport, options: TextReportOptions & SarifOptions) => string;

const FORMATS: Record<string, Reporter> = {
  text: formatLintText,
  json: formatJson,
  sarif: formatSarif,
  github: formatGithub,
};

function parseRules(assignments: string[]): NonNullable<LintOptions["rules"]> {
  return Object.fromEntries(
    assignments.map((assignment) => {
      const [, name, severity] = /^([^=]+)=(.+)$/.exec(assignment) ?? [];
      if (!name || !severity)
        throw new UsageError(`--rule takes NAME=off|warning|error, not "${assignment}"`);
      return [chooseName("rule", name, RULE_NAMES), chooseName("severity", severity, RULE_LEVELS)];
    }),
  );
}

function parseMaxWarnings(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (!/^\d+$/.test(text)) throw new UsageError(`--max-warnings takes a whole number from 0, not "${text}"`);
  return Number(text);
}

function parseFixFlags(flags: Record<"fix" | "into" | "dry-run", string[]>): FixOptions | undefined {
  if (flags.fix.length > 0) return { into: flags.into.at(-1), dryRun: flags["dry-run"].length > 0 };
  const stray = (["into", "dry-run"] as const).find((name) => flags[name].length > 0);
  if (stray) throw new UsageError(`--${stray} needs --fix`);
  return undefined;
}

export const lintCommand = defineCommand({
  operands: PATHS,
  summary: "Report schemas that collide, keys written by hand and keys that changed",
  flags: {
    format: formatFlag(FORMATS),
    rule: { value: "NAME=off|warning|error", description: "Set a rule's severity (repeatable)" },
    "max-warnings": { value: "N", description: "Fail on more than N warnings" },
    central: { value: "GLOB", description: "The files where schemas belong (repeatable)" },
    tests: { description: "Look for hand-written keys in test files too" },
    project: projectFlag,
    fix: { description: "Move the hand-written keys into schemas, keeping their bytes" },
    into: { value: "FILE", description: "The module in which --fix declares the schemas" },
    "dry-run": { description: "Print what --fix would change as a diff, and change nothing" },
  },
  async run(args) {
    const { flags } = args;
    const settings = readSettings(process.cwd());
    const formatName = flags.format.at(-1) ?? settings.format ?? "text";
    const format = choose("format", formatName, FORMATS);
    const maxWarnings = parseMaxWarnings(flags["max-warnings"].at(-1)) ?? settings.maxWarnings ?? Infinity;
    const options: LintOptions = {
      ...sourceOptions(args),
      ...(flags.central.length > 0 && { central: flags.central }),
      ...(flags.tests.length > 0 && { tests: true }),
      rules: parseRules(flags.rule),
    };

    const fixOptions = parseFixFlags(flags);
    const fix = fixOptions && (await withProgress("Rewriting", () => runFix(options, fixOptions)));
    const summary = fix ? summarizeFix(fix) : [];
    if (fix?.diff !== undefined && formatName !== "json") {
      return { status: ExitStatus.clean, output: formatDiff(fix.diff, colors) + joinLines(summary) };
    }

    const { report, rules, sourceLine } = await withProgress("Linting", (update) =>
      runLint(options, (done, total) => update(`${formatNumber(done)} of ${formatCount(total, "file")}`)),
    );
    let output = format({ ...report, ...(fix && { fix }) }, { colors, version, rules, sourceLine });
    if (fix && formatName === "text") output += joinLines(["", ...summary]);
    // SARIF and annotations have no place for the summary.
    const notice = formatName === "text" || formatName === "json" ? [] : summary;

    const warnings = report.findings.filter(({ severity }) => severity === "warning").length;
    if (warnings > maxWarnings) {
      notice.push(`${formatCount(warnings, "warning")}, and the limit is ${formatNumber(maxWarnings)}`);
    }
    const fails = warnings > maxWarnings || report.findings.some(({ severity }) => severity === "error");
    return { status: fails && !fixOptions?.dryRun ? ExitStatus.findings : ExitStatus.clean, output, notice };
  },
});
