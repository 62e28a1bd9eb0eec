import { resolve } from "node:path";
import { fingerprintOf, type Layout } from "../core/internal.js";
import { UsageError } from "../support/usage-error.js";
import { displayPath, isFile } from "./file-system.js";
import type { FixOptions, FixReport } from "./fix-report.js";
import { fixKeys } from "./fix/fix.js";
import { isSilenced } from "./ignore-comments.js";
import { LOCK_FILE, readLock, saveLock } from "./lock-file.js";
import { memoize } from "./memoize.js";
import { openProject, type Project } from "./project/open.js";
import type { Finding, LintOptions, LintReport, ListedSchema } from "./report.js";
import { loadRules, type RuleName } from "./rules/index.js";
import type { Rule, RuleOptions } from "./rules/rule.js";
import { brokenSources } from "./schemas/broken-sources.js";
import { findDeclared, type OnProgress } from "./schemas/find.js";
import { compareWithLock, entryOf } from "./schemas/locked.js";
import type { FoundSchema, Inventory } from "./schemas/model.js";
import { omissionsOf, type OnOmission } from "./schemas/omissions.js";
import { findRedisTypes } from "./schemas/redis-types.js";
import type { Severity } from "./severity.js";
import { LINE_BREAK, placeOfNode } from "./source/place.js";

export interface LintResult {
  report: LintReport;
  /** Every rule, whether or not it ran. */
  rules: readonly Rule[];
  /** The text of a finding's line. */
  sourceLine: (file: string, line: number) => string | undefined;
}

/** A listed schema, with what an audit needs to know of it. */
export interface DescribedSchema extends ListedSchema {
  layout: Layout;
  redisTypes: string[];
  hasUnknownTtl: boolean;
  hasUnknownPrefix: boolean;
}

function analyze(options: LintOptions, onProgress?: OnProgress): Project & Inventory {
  const project = openProject(options);
  return { ...project, ...findDeclared(project.codebase, onProgress) };
}

/** The rules that are not off, each with its severity. */
function activeRules(
  rules: readonly Rule<RuleName>[],
  chosen: LintOptions["rules"],
  options: RuleOptions,
): Map<Rule<RuleName>, Severity> {
  const active = new Map<Rule<RuleName>, Severity>();
  for (const rule of rules) {
    const level =
      rule.severityFor?.(options, chosen?.[rule.name]) ?? chosen?.[rule.name] ?? rule.defaultSeverity;
    if (level !== "off") active.set(rule, level);
  }
  return active;
}

function listSchema({ name, declaration, layout, ttlMs }: FoundSchema, cwd: string): ListedSchema {
  const { path, line } = placeOfNode(declaration.call);
  const { template } = layout;
  return {
    name,
    file: displayPath(cwd, path),
    line,
    template,
    ttlMs: ttlMs ?? null,
    fingerprint: fingerprintOf(layout),
  };
}

function compareFindings(a: Finding, b: Finding): number {
  if (a.file !== b.file) return a.file < b.file ? -1 : 1;
  return a.line - b.line || a.column - b.column;
}

function ruleOptionsOf({
  central = [],
  clients = [],
  notClients = [],
  tests = false,
}: LintOptions): RuleOptions {
  return { central, clients, notClients, tests };
}

export async function lintProject(options: LintOptions, onProgress?: OnProgress): Promise<LintResult> {
  const rules = await loadRules();
  const ruleOptions = ruleOptionsOf(options);
  const active = activeRules(rules, options.rules, ruleOptions);
  const context = { ...analyze(options, onProgress), ...ruleOptions };
  const { codebase, schemas, cwd } = context;
  const linted = new Set(codebase.files);
  const linesOf = memoize((path: string) =>
    isFile(path) ? codebase.fileAt(path).text.split(LINE_BREAK) : [],
  );

  const findings: Finding[] = [];
  for (const [rule, severity] of active) {
    for (const found of rule.check(context)) {
      if ("node" in found && !linted.has(codebase.fileOf(found.node))) continue;
      const { path, line, column } = "node" in found ? placeOfNode(found.node) : found.place;
      if (isSilenced(linesOf(path), line, rule.name)) continue;
      const { message, template, example } = found;
      findings.push({
        rule: rule.name,
        severity: found.severity ?? severity,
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
    rules,
    sourceLine: (file, line) => linesOf(resolve(cwd, file))[line - 1],
  };
}

export function fixProject(options: LintOptions, fix: FixOptions): FixReport {
  if (options.rules?.["hand-written-key"] === "off") {
    throw new UsageError("--fix rewrites what hand-written-key reports, and that rule is off");
  }
  return fixKeys({ ...analyze(options), ...ruleOptionsOf(options) }, fix, options.project);
}

export function listProject(options: LintOptions, onOmission?: OnOmission): DescribedSchema[] {
  const context = analyze(options);
  const { schemas, cwd } = context;
  for (const line of omissionsOf(context)) onOmission?.(line);
  const redisTypesOf = findRedisTypes(context);
  return schemas.map((schema) => ({
    ...listSchema(schema, cwd),
    layout: schema.layout,
    redisTypes: redisTypesOf(schema),
    hasUnknownTtl: schema.ttlMs === undefined,
    hasUnknownPrefix: schema.memberships.some(({ keyspace }) => keyspace.hasUnknownPrefix),
  }));
}

export function lockProject(options: LintOptions, onOmission?: OnOmission): { file: string; count: number } {
  const context = analyze(options);
  const { cwd } = context;
  const locked = readLock(cwd);
  const broken = brokenSources(
    context,
    locked.map(({ file }) => resolve(cwd, file)),
  );
  if (broken.length) {
    throw new UsageError(`${LOCK_FILE} was not written, as schemas may be missing: ${broken.join("; ")}`);
  }
  for (const line of omissionsOf(context)) onOmission?.(line);
  const { noVerdict } = compareWithLock(context, locked);
  const entries = [...noVerdict, ...context.schemas.map((schema) => entryOf(schema, cwd))];
  return { file: LOCK_FILE, count: saveLock(cwd, entries) };
}
