import { isObject, typeName } from "../../core/internal.js";
import { StoreError } from "../../store/contract/errors.js";
import { isPlainJson } from "../../store/encoding/plain-json.js";
import { fromUtf8, toUtf8 } from "../../support/utf8.js";
import { validatedCodec } from "../../store/value-codec.js";
import { andThen, type Eventually } from "../eventually.js";
import type { RedisCodec } from "./types.js";

/** What is needed of a Standard Schema. */
type Validator<Input, Output> = {
  readonly "~standard": {
    readonly validate: (value: unknown) => unknown;
    readonly types?: { readonly input: Input; readonly output: Output } | undefined;
  };
};

// Registered, so that a structure from one build knows a codec from the other.
const JSON_KIND = Symbol.for("keyschema.redis-json");

// Anything deeper is left to `checkPlain`, which tells depth from a cycle.
const QUICK_DEPTH = 64;

function refuse(what: string, path: readonly string[]): never {
  const place = path.length ? ` at ${path.join(".")}` : "";
  throw new StoreError("invalid_value", `JSON cannot hold ${what}${place}: convert it, or write a codec`);
}

/** True for the objects of any realm, such as a test runner's. */
function isPlainObject(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return typeName(value) === "Object" && (prototype === null || Object.getPrototypeOf(prototype) === null);
}

function checkPlain(value: unknown, path: readonly string[], ancestors: readonly unknown[]): void {
  if (isPlainJson(value, 0)) return;
  if (typeof value === "number" || value === undefined) refuse(String(value), path);
  if (!isObject(value)) refuse(`a ${typeof value}`, path);
  if (ancestors.includes(value)) refuse("a value that contains itself", path);
  const isArray = Array.isArray(value);
  if (!isArray && !isPlainObject(value)) refuse(`an instance of ${value.constructor?.name}`, path);
  for (const [name, item] of isArray ? value.entries() : Object.entries(value)) {
    // A property that is `undefined` reads the same when it is left out.
    if (isArray || item !== undefined) checkPlain(item, [...path, String(name)], [...ancestors, value]);
  }
}

function toJson(value: unknown): string {
  if (!isPlainJson(value, QUICK_DEPTH)) checkPlain(value, [], []);
  return JSON.stringify(value);
}

const fromJson = (text: string): unknown => JSON.parse(text);

function validatedJson(validator: Validator<unknown, unknown>): RedisCodec<unknown> {
  if (typeof validator?.["~standard"]?.validate !== "function") {
    throw new StoreError(
      "invalid_value",
      "jsonOf takes a Standard Schema, such as one from Zod, Valibot or ArkType, or no argument",
    );
  }
  const { toBytes, fromBytes } = validatedCodec(
    { toBytes: (value) => toUtf8(toJson(value)), fromBytes: (bytes) => fromJson(fromUtf8(bytes)) },
    validator as Parameters<typeof validatedCodec>[1],
  );
  return { write: (value) => andThen(toBytes(value), fromUtf8), read: (text) => fromBytes(toUtf8(text)) };
}

/**
 * A codec for plain JSON. It refuses what JSON would lose, such as a `Date`, a `Map` or `NaN`.
 * `Value` is taken on trust. A Standard Schema checks each write and read: its input is stored, and a
 * read gives its output. A member of a set is stored as its output, where that reads the same.
 *
 * @example
 * ```ts
 * import { schema } from "keyschema";
 * import { jsonOf, redisList, redisValue } from "keyschema/redis";
 * import { z } from "zod";
 *
 * export const Tags = redisValue(schema("tags:<id:int>"), jsonOf<string[]>());
 * export const Events = redisList(schema("events:<id:int>"), jsonOf(z.object({ type: z.string() })));
 * ```
 */
export function jsonOf<Value = unknown>(): RedisCodec<Value>;
export function jsonOf<Input, Output>(validator: Validator<Input, Output>): RedisCodec<Output, Input>;
export function jsonOf(...args: [Validator<unknown, unknown>?]): RedisCodec<unknown> {
  // A validator that is `undefined`, as in an import cycle, must not turn validation off.
  const codec = args.length ? validatedJson(args[0]!) : { write: toJson, read: fromJson };
  return Object.assign(codec, { [JSON_KIND]: args.length ? "validated" : "plain" });
}

export function jsonKindOf(codec: unknown): "plain" | "validated" | undefined {
  return isObject(codec) && JSON_KIND in codec ? (codec[JSON_KIND] as "plain" | "validated") : undefined;
}

// An object cannot be given this order: it always lists names such as "2" and "10" first, as numbers.
function stringifySorted(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(stringifySorted).join(",")}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const names = Object.keys(value).sort();
  return `{${names.map((name) => `${JSON.stringify(name)}:${stringifySorted(value[name])}`).join(",")}}`;
}

export function withSortedProperties(json: string): string {
  return json.includes("{") ? stringifySorted(fromJson(json)) : json;
}

/**
 * The text of a member that a validator may change, as by a default or by dropping a property. It is the
 * output's JSON wherever that reads the same, so that a member which was read can be found and removed.
 */
export function settledMember(json: string, read: (json: string) => Eventually<unknown>): Eventually<string> {
  // An output that is not JSON, or that the validator refuses, is no member's text.
  const outputOf = (text: string): Eventually<string | undefined> => {
    try {
      const output = andThen(read(text), (value) => withSortedProperties(toJson(value)));
      return typeof output === "string" ? output : output.then(undefined, () => undefined);
    } catch {
      return undefined;
    }
  };
  return andThen(outputOf(json), (output) =>
    output === undefined || output === json
      ? json
      : andThen(outputOf(output), (again) => (again === output ? output : json)),
  );
}
