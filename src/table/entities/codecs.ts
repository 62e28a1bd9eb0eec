import { isDate } from "../../core/internal.js";
import type { Codec } from "../types/public.js";

/** Marks a codec whose stored number is read exactly. Registered, and kept by a spread. */
export const STORES_BIGINT = Symbol.for("keyschema.stores-bigint");

function validDate(value: unknown): Date {
  if (isDate(value) && !Number.isNaN(+value)) return new Date(+value);
  throw new TypeError("expected a valid Date");
}

function expectType<Value>(value: Value, type: "string" | "number" | "bigint"): Value {
  if (typeof value === type) return value;
  throw new TypeError(`expected a ${type}`);
}

/**
 * Stores a `Date` as ISO 8601 text, which sorts as the dates do.
 *
 * @example
 * ```ts
 * import { entity, isoDate } from "keyschema/table";
 *
 * entity<{ id: string; at: Date }>()({ pk: "event#<id>", attributes: { at: isoDate } });
 * ```
 */
export const isoDate: Codec<Date, string> = {
  encode: (date) => validDate(date).toISOString(),
  decode: (text) => validDate(new Date(expectType(text, "string"))),
};

/**
 * Stores a `Date` as whole Unix seconds, rounded down, which suits DynamoDB's own TTL.
 *
 * @example
 * ```ts
 * import { entity, unixSeconds } from "keyschema/table";
 *
 * entity<{ id: string; expires: Date }>()({
 *   pk: "session#<id>",
 *   attributes: { expires: { ...unixSeconds, name: "expires_at" } },
 * });
 * ```
 */
export const unixSeconds: Codec<Date, number> = {
  encode: (date) => Math.floor(+validDate(date) / 1000),
  decode: (seconds) => validDate(new Date(expectType(seconds, "number") * 1000)),
};

/**
 * Stores a `bigint` of up to 38 digits as a number, and reads it exactly.
 *
 * @example
 * ```ts
 * import { bigintNumber, entity } from "keyschema/table";
 *
 * entity<{ id: string; wei: bigint }>()({ pk: "wallet#<id>", attributes: { wei: bigintNumber } });
 * ```
 */
export const bigintNumber: Codec<bigint, bigint> = {
  encode: (value) => expectType(value, "bigint"),
  decode: (value) => expectType(value, "bigint"),
  ...{ [STORES_BIGINT]: true },
};
