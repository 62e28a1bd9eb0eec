export const DEFAULT_SEVERITIES = {
  "invalid-template": "error",
  "unknown-field": "error",
  overlap: "error",
  duplicate: "error",
  "key-changed": "error",
  "hand-written-key": "warning",
  "schema-in-function": "warning",
  "glued-placeholder": "warning",
  "unused-schema": "warning",
  "missing-ttl": "off",
  "outside-central-module": "off",
  "syntax-error": "warning",
} as const;

export type RuleName = keyof typeof DEFAULT_SEVERITIES;
export type Severity = "warning" | "error";

/** Paths are relative to the current folder, with forward slashes. Positions count from 1. */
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

export interface ListedSchema {
  name: string;
  file: string;
  line: number;
  template: string;
  ttlMs: number | null;
  fingerprint: string;
}

export interface LintReport {
  schemas: ListedSchema[];
  findings: Finding[];
}

export interface LintOptions {
  /** Files or folders. The current folder by default. */
  paths?: readonly string[];
  /** A tsconfig. */
  project?: string;
  rules?: Partial<Record<RuleName, Severity | "off">>;
  /** Globs of the files where schemas belong. It turns `outside-central-module` on. */
  central?: readonly string[];
  /** The folder that paths, settings and the lock file are relative to. */
  cwd?: string;
}
