import type { RuleName } from "./rules/index.js";
import type { Severity } from "./severity.js";

/**
 * One problem. Paths are relative to the current folder, with forward slashes. Positions count from 1.
 *
 * @example
 * ```ts
 * import type { Finding } from "keyschema/lint";
 *
 * const place = ({ file, line, column }: Finding) => `${file}:${line}:${column}`;
 * ```
 */
export interface Finding {
  rule: RuleName;
  severity: Severity;
  file: string;
  line: number;
  column: number;
  message: string;
  template?: string;
  example?: string;
}

/**
 * A schema that the linter found, and where it is declared.
 *
 * @example
 * ```ts
 * import type { ListedSchema } from "keyschema/lint";
 *
 * const neverExpires = ({ ttlMs }: ListedSchema) => ttlMs === null;
 * ```
 */
export interface ListedSchema {
  name: string;
  file: string;
  line: number;
  template: string;
  ttlMs: number | null;
  fingerprint: string;
}

/**
 * What `lint` found.
 *
 * @example
 * ```ts
 * import type { LintReport } from "keyschema/lint";
 *
 * const fails = ({ findings }: LintReport) => findings.some(({ severity }) => severity === "error");
 * ```
 */
export interface LintReport {
  schemas: ListedSchema[];
  findings: Finding[];
}

/**
 * What `lint` reads, and which rules it applies.
 *
 * @example
 * ```ts
 * import type { LintOptions } from "keyschema/lint";
 *
 * const options: LintOptions = { paths: ["src"], rules: { "missing-ttl": "error" } };
 * ```
 */
export interface LintOptions {
  /** Files or folders. The current folder by default. */
  paths?: readonly string[];
  /** A tsconfig. */
  project?: string;
  rules?: Partial<Record<RuleName, Severity | "off">>;
  /** Globs of the files where schemas belong. It turns `outside-central-module` on. */
  central?: readonly string[];
  /** Names of variables, properties, functions and types whose calls take a key first. */
  clients?: readonly string[];
  /** Names whose calls take no key, whatever they look like. */
  notClients?: readonly string[];
  /** Whether `hand-written-key` reads test files too. Off by default. */
  tests?: boolean;
  /** The folder that paths, settings and the lock file are relative to. */
  cwd?: string;
}
