/**
 * The linter could not run. The message is one line that names the cause.
 *
 * @example
 * ```ts
 * import { lint, UsageError } from "keyschema/lint";
 *
 * const outcome = await lint({ paths: ["no-such-folder"] }).catch((error: unknown) => error);
 * outcome instanceof UsageError; // true
 * ```
 */
export class UsageError extends Error {
  override name = "UsageError";
}
