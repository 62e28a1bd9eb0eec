type ErrorCode =
  | "condition_failed"
  | "not_found"
  | "invalid_item"
  | "invalid_cursor"
  | "too_large"
  | "unsupported"
  | "backend_failed";

// Registered, so that the ESM and CommonJS builds recognise each other's errors.
const BRAND = Symbol.for("keyschema.table-error");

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
export class TableError extends Error {
  override name = "TableError";
  /** What went wrong. The underlying error, if any, is in `cause`. */
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
    Object.defineProperty(this, BRAND, { value: true });
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    return this === TableError ? BRAND in Object(value) : super[Symbol.hasInstance](value);
  }
}

export function invalidItem(message: string, options?: { cause?: unknown }): never {
  throw new TableError("invalid_item", message, options);
}

export function conditionFailed(options?: { cause?: unknown }): never {
  throw new TableError("condition_failed", "the condition does not hold", options);
}
