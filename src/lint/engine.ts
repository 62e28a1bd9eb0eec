import { resolve } from "node:path";
import type { Layout } from "../core/internal.js";
import { isSilenced } from "./ignore-comments.js";
import { compareWithLock, entryOf } from "./lock/compare.js";
import { LOCK_FILE, readLock, saveLock } from "./lock/lock-file.js";
import { memoize } from "./memoize.js";
import { placeOf } from "./place.js";
import { displayPath, isFile } from "./project/file-system.js";
import { openProject } from "./project/open.js";
import {
  DEFAULT_SEVERITIES,
  type Finding,
  type LintOptions,
  type LintReport,
  type ListedSchema,
  type RuleName,
  type Severity,
} from "./report.js";
import { RULES } from "./rules/index.js";
import type { RuleContext } from "./rules/rule.js";
import { findDeclared } from "./schemas/find.js";
import { listSchema } from "./schemas/list.js";
import { UsageError } from "./usage-error.js";

export type OnProgress = (done: number, total: number) => void;

export interface LintResult {
  report: LintReport;
  /** The text of a finding's line. */
  sourceLine: (file: string, line: number) => string | undefined;
}

// As the compiler counts lines.
const LINE_BREAK = /\r\n|[\r\n\u2028\u2029]/;

function analyze(options: LintOptions, onProgress?: OnProgress): RuleContext {
  const project = openProject(options);
  return { ...project, ...findDeclared(project.codebase, onProgress) };
}

function activeRules({ rules, central = [] }: LintOptions): [RuleName, Severity][] {
  const severities = {
    ...DEFAULT_SEVERITIES,
    ...(central.length > 0 && { "outside-central-module": "warning" }),
    ...rules,
  };
  if (!central.length && severities["outside-central-module"] !== "off") {
    throw new UsageError("outside-central-module needs the files where schemas belong: give --central GLOB");
  }
  return Object.entries(severities).filter((entry): entry is [RuleName, Severity] => entry[1] !== "off");
}

function compareFindings(a: Finding, b: Finding): number {
  if (a.file !== b.file) return a.file < b.file ? -1 : 1;
  return a.line - b.line || a.column - b.column;
}

export function lintProject(options: LintOptions, onProgress?: OnProgress): LintResult {
  const rules = activeRules(options);
  const context = analyze(options, onProgress);
  const {
    codebase,
    schemas,
    settings: { cwd },
  } = context;
  const linted = new Set(codebase.files);
  const linesOf = memoize((path: string) =>
    isFile(path) ? codebase.fileAt(path).text.split(LINE_BREAK) : [],
  );

  const findings: Finding[] = [];
  for (const [rule, severity] of rules) {
    for (const found of RULES[rule](context)) {
      if ("node" in found && !linted.has(codebase.fileOf(found.node))) continue;
      const { path, line, column } = "node" in found ? placeOf(found.node) : found.place;
      if (isSilenced(linesOf(path), line, rule)) continue;
      const { message, template, example } = found;
      findings.push({
        rule,
        severity,
        file: displayPath(cwd, path),
        line,
        column,
        message,
        ...(template !== undefined && { template }),
        ...(example !== undefined && { example }),
      });
    }
  }
  return {
    report: {
      schemas: schemas.map((schema) => listSchema(schema, cwd)),
      findings: findings.sort(compareFindings),
    },
    sourceLine: (file, line) => linesOf(resolve(cwd, file))[line - 1],
  };
}

export function listProject(options: LintOptions): (ListedSchema & { layout: Layout })[] {
  const { schemas, settings } = analyze(options);
  return schemas.map((schema) => ({ ...listSchema(schema, settings.cwd), layout: schema.layout }));
}

export function lockProject(options: LintOptions): { file: string; count: number } {
  const context = analyze(options);
  const { cwd } = context.settings;
  const { noVerdict } = compareWithLock(context, readLock(cwd));
  const entries = [...noVerdict, ...context.schemas.map((schema) => entryOf(schema, cwd))];
  return { file: LOCK_FILE, count: saveLock(cwd, entries) };
}
