import { CodedError, hasIdentity } from "../../support/coded-error.js";
import { reasonOf } from "../../support/reason.js";

type ErrorCode =
  | "invalid_key"
  | "invalid_value"
  | "decode_failed"
  | "too_large"
  | "unsupported"
  | "closed"
  | "backend_failed";

const IDENTITY = { name: "StoreError", brand: Symbol.for("keyschema.store-error") };

/**
 * A store operation that failed. An outage or undecodable bytes are never reported as a miss.
 *
 * @example
 * ```ts
 * import { createStore, StoreError } from "keyschema/store";
 *
 * const error = await createStore().set("a", undefined).catch((error: unknown) => error);
 * error instanceof StoreError && error.code; // "invalid_value"
 * ```
 */
export class StoreError extends CodedError<ErrorCode> {
  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(IDENTITY, code, message, options);
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    return this === StoreError ? hasIdentity(value, IDENTITY) : super[Symbol.hasInstance](value);
  }
}

export function toStoreError(code: ErrorCode, message: string, cause: unknown): StoreError {
  return cause instanceof StoreError ? cause : new StoreError(code, message, { cause });
}

export function backendFailure(action: string, cause: unknown): StoreError {
  return toStoreError("backend_failed", `the backend could not ${action}: ${reasonOf(cause)}`, cause);
}
