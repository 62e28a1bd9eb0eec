import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { lint, type LintOptions } from "../../src/lint/index.js";
import type { RuleName } from "../../src/lint/rules/index.js";

export type Files = Record<string, string | Uint8Array | object>;

/** One line, so that the source after it starts on line 2. */
export const IMPORTS =
  'import { dynamicSchema, fieldsOf, identify, keyField, keyspace, schema, type KeyField } from "keyschema";\n';

export function writeFiles(cwd: string, files: Files): void {
  for (const [name, content] of Object.entries(files)) {
    const isRaw = typeof content === "string" || content instanceof Uint8Array;
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), isRaw ? content : JSON.stringify(content));
  }
}

/** A folder that lasts for one test. */
export function createProject(files: Files): string {
  const cwd = realpathSync(mkdtempSync(join(tmpdir(), "keyschema-lint-")));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  writeFiles(cwd, files);
  return cwd;
}

/** A string is the source of keys.ts, after the imports. */
export function lintFiles(files: Files | string, options: LintOptions = {}) {
  const cwd = createProject(typeof files === "string" ? { "keys.ts": IMPORTS + files } : files);
  return lint({ cwd, ...options });
}

export async function messagesOf(rule: RuleName, files: Files | string, options: LintOptions = {}) {
  const { findings } = await lintFiles(files, { rules: { [rule]: "error" }, ...options });
  return findings.filter((finding) => finding.rule === rule).map(({ message }) => message);
}

export async function templatesOf(files: Files | string, options?: LintOptions) {
  return (await lintFiles(files, options)).schemas.map(({ template }) => template);
}
