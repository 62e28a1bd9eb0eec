import { hasIdentity, type ErrorIdentity } from "./coded-error.js";

const IDENTITY: ErrorIdentity = { name: "UsageError", brand: Symbol.for("keyschema.UsageError") };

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
  override name = IDENTITY.name;

  static {
    Object.defineProperty(this.prototype, IDENTITY.brand, { value: true });
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    return this === UsageError ? hasIdentity(value, IDENTITY) : super[Symbol.hasInstance](value);
  }
}
