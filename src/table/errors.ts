import { CodedError, hasIdentity } from "../support/coded-error.js";
import { reasonOf } from "../support/reason.js";

type ErrorCode =
  | "condition_failed"
  | "not_found"
  | "invalid_item"
  | "invalid_cursor"
  | "too_large"
  | "unsupported"
  | "backend_failed";

const IDENTITY = { name: "TableError", brand: Symbol.for("keyschema.table-error") };

/**
 * A table operation that failed. The message names fields, and never holds a value.
 *
 * @example
 * ```ts
 * import { entity, memoryTable, TableError } from "keyschema/table";
 *
 * const users = entity<{ id: string; age: number }>()({ pk: "user#<id>" }).on(memoryTable());
 * const error = await users.update({ id: "ada" }, { add: { age: 1 } }).catch((error: unknown) => error);
 * error instanceof TableError && error.code; // "not_found"
 * ```
 */
export class TableError extends CodedError<ErrorCode> {
  /**
   * Whether a `put`, `update` or `remove` may have been applied though it failed, as when its answer
   * was lost. The code is then `backend_failed`. Read the item before you repeat the write.
   */
  readonly outcomeUnknown: boolean;

  /**
   * The key fields of a stored item that could not be read, as `get` and `remove` take them. The code
   * is then `invalid_item`. Other errors have no `key`.
   */
  declare readonly key?: Readonly<Record<string, unknown>>;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown; outcomeUnknown?: boolean }) {
    super(IDENTITY, code, message, options);
    this.outcomeUnknown = options?.outcomeUnknown ?? false;
    // A log or a JSON form of the error mentions it only when it is true.
    Object.defineProperty(this, "outcomeUnknown", { enumerable: this.outcomeUnknown });
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    return this === TableError ? hasIdentity(value, IDENTITY) : super[Symbol.hasInstance](value);
  }
}

export function invalidItem(message: string, options?: { cause?: unknown }): never {
  throw new TableError("invalid_item", message, options);
}

export function outcomeUnknown(cause: unknown): never {
  const message = `the outcome is unknown: the write may or may not have been applied (${reasonOf(cause)})`;
  throw new TableError("backend_failed", message, { cause, outcomeUnknown: true });
}

export function overtaken(times: number): never {
  throw new TableError("backend_failed", `other writers changed the item first, ${times} times in a row`);
}

export function conditionFailed(options?: { cause?: unknown }): never {
  throw new TableError("condition_failed", "the condition does not hold", options);
}
