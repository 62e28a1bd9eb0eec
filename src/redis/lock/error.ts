import { CodedError, hasIdentity } from "../../support/coded-error.js";

const IDENTITY = { name: "LockError", brand: Symbol.for("keyschema.lock-error") };

/**
 * Why a lock's `run` did not succeed. With `busy` the work never started. With `lost` it may have run,
 * in part or whole, while another caller held the lock.
 *
 * @example
 * ```ts
 * import { LockError } from "keyschema/redis";
 *
 * const isBusy = (error: unknown) => error instanceof LockError && error.code === "busy";
 * isBusy(new Error("timeout")); // false
 * ```
 */
export class LockError extends CodedError<"busy" | "lost"> {
  constructor(code: "busy" | "lost", message: string, options?: { cause?: unknown }) {
    super(IDENTITY, code, message, options);
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    return this === LockError ? hasIdentity(value, IDENTITY) : super[Symbol.hasInstance](value);
  }
}
