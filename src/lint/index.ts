import type { LintOptions, LintReport } from "./report.js";
import { runLint } from "./run.js";

export type { Finding, LintOptions, LintReport, ListedSchema } from "./report.js";
export { UsageError } from "../support/usage-error.js";

/**
 * Lints a project's keys, and returns what `keyschema lint --format json` prints. The options override
 * the settings in package.json. It needs ts-morph, and rejects with a `UsageError` if it cannot run.
 *
 * @example
 * ```ts no-run
 * import { lint } from "keyschema/lint";
 *
 * const { findings } = await lint({ paths: ["src"], rules: { "missing-ttl": "warning" } });
 * for (const { file, line, message } of findings) console.log(`${file}:${line} ${message}`);
 * ```
 */
export async function lint(options: LintOptions = {}): Promise<LintReport> {
  return (await runLint(options)).report;
}
