import type { KeySchemaError } from "../errors.js";
import type { CheckTtl } from "./duration.js";
import type { KeyFormat } from "./key-format.js";
import type { Arguments, Parsed, Placeholders, Remaining, Subset, Unchecked } from "./members.js";
import type { Capture } from "./refusal.js";
import type { GlobFields, NoPrefixFields, PrefixFields, RangeArguments } from "./selection.js";

/**
 * A string that a schema built, branded by its template. A bare `Key` is any schema's key.
 *
 * @example
 * ```ts
 * import { schema, type Key } from "keyschema";
 *
 * const key: Key<"user:<id>"> = schema("user:<id>").build({ id: 7 });
 * ```
 */
export type Key<Template extends string = string> = string & {
  readonly "~template": string extends Template ? unknown : (template: Template) => Template;
};

/**
 * A declared key. It is immutable, and its functions work detached. A bare `KeySchema` is any schema.
 *
 * @example
 * ```ts
 * import { schema, type KeySchema } from "keyschema";
 *
 * function keysFor<Template extends string, Values>(of: KeySchema<Template, Values>, rows: Values[]) {
 *   return rows.map(of.build);
 * }
 * keysFor(schema("user:<id>"), [{ id: 1 }, { id: 2 }]); // ["user:1", "user:2"]
 * ```
 */
export interface KeySchema<
  /** @ts-ignore Declared variance spares the compiler a look at every member, and lets a bare `KeySchema` accept all. */
  out Template extends string = string,
  /** @ts-ignore As above. */
  in Values = never,
  out TtlMs extends number | undefined = number | undefined,
  out Meta = unknown,
  /** @ts-ignore As above. */
  out Kinds = {},
  /** @ts-ignore As above. */
  out Fields = {},
> {
  /** The text that was declared. */
  readonly template: Template;
  /** The distinct placeholder names, in order. */
  readonly placeholders: Placeholders<Template>;
  /** The TTL in milliseconds. */
  readonly ttlMs: TtlMs;
  /** The TTL in seconds, rounded up. */
  readonly ttlSeconds: TtlMs;
  /** 16 hex digits that stand for the template in traces and metrics. */
  readonly fingerprint: string;
  /** The `meta` option. */
  readonly meta: Meta;
  /** A new schema with another TTL. */
  readonly withTtl: <const Ttl extends {}>(
    ttl: CheckTtl<Ttl>,
  ) => KeySchema<Template, Values, number, Meta, Kinds, Fields>;
  /** A new schema with another `meta`. */
  readonly withMeta: <NewMeta>(meta: NewMeta) => KeySchema<Template, Values, TtlMs, NewMeta, Kinds, Fields>;
  /** The key for these values. Throws `KeySchemaError` for a missing or invalid one. */
  readonly build: (values: Values) => Key<Template>;
  /** As `build`, but returns the error. It also takes an object whose fields may be `null` or `undefined`. */
  readonly safeBuild: <Given>(
    values: Values | Unchecked<Template, Values, Fields, Given>,
  ) => { ok: true; key: Key<Template> } | { ok: false; error: KeySchemaError };
  /** Checks and writes some fields once, and returns a function of the rest. */
  readonly partial: <Given>(
    some: Capture<Given, Subset<Template, Values, Fields, null | undefined>>,
  ) => (rest: Remaining<Template, Values, Fields, Given>) => Key<Template>;
  /** The same keys from positional arguments. */
  readonly toFormat: () => KeyFormat<Arguments<Template, Values, Fields>, Key<Template>>;
  /**
   * The values by placeholder name, or `undefined` for a string that `build` could not have returned.
   * The kind gives each value's type: `<userId>` is read as a string, and `<userId:int>` as a number.
   */
  readonly parse: (key: string) => Parsed<Template, Kinds> | undefined;
  /** Whether `build` could have returned this string. */
  readonly matches: (key: string) => key is Key<Template>;
  /**
   * The text up to the first placeholder not given. With no argument, the text before the first.
   *
   * Other schemas' keys may start with it too: for `user:<id>:profile` it is `user:`. Check each key
   * with `matches` before you delete it.
   */
  readonly prefix: <Given>(
    ...leading: NoPrefixFields<Template> | [leading: PrefixFields<Template, Values, Fields, Given>]
  ) => string;
  /** A Redis `MATCH` pattern. It can match too much, so filter by what `parse` gives. */
  readonly glob: <Given>(...some: [] | [some: GlobFields<Template, Values, Fields, Given>]) => string;
  /**
   * The keys that start with the given fields, in UTF-8 byte order. `bounds` limit the next placeholder.
   *
   * Other schemas' keys may lie in it too: for `user:<id>:profile` it holds all that start with `user:`.
   * Check each key with `matches` before you delete it.
   */
  readonly range: <Given, Limits = undefined>(
    ...args: RangeArguments<Template, Values, Kinds, Fields, Given, Limits>
  ) => { gte: string; lt: string | undefined };
}

/**
 * The type of one schema's keys. It accepts no other schema's.
 *
 * @example
 * ```ts
 * import { schema, type KeyOf } from "keyschema";
 *
 * const userKey = schema("user:<id>");
 * const key: KeyOf<typeof userKey> = userKey.build({ id: 7 });
 * ```
 */
export type KeyOf<Schema extends KeySchema> = Key<Schema["template"]>;

/**
 * The type of the argument of a schema's `build`.
 *
 * @example
 * ```ts
 * import { schema, type ValuesOf } from "keyschema";
 *
 * const orderKey = schema("order:<id:int>");
 * const values: ValuesOf<typeof orderKey> = { id: 7 };
 * ```
 */
export type ValuesOf<Schema extends KeySchema> = NeverForBare<Schema, ArgumentOf<Schema>>[0];

type ArgumentOf<Schema extends KeySchema> = Schema["build"] extends (values: infer Values) => unknown
  ? Values
  : never;

/**
 * Inside a generic function the compiler takes `schema.build` for that of a bare `KeySchema`, whose
 * parameter is `never`. It tries this type with a bare one too, and so finds that the two agree. It would pass over
 * a plain `never`, hence the tuple.
 */
type NeverForBare<Schema extends KeySchema, Values> = Schema extends unknown
  ? [ArgumentOf<Schema>] extends [never]
    ? [never]
    : [Values]
  : never;

/**
 * The type of what a schema's `parse` gives for one of its keys.
 *
 * @example
 * ```ts
 * import { schema, type ParsedOf } from "keyschema";
 *
 * const orderKey = schema("order:<id:int>");
 * const parsed: ParsedOf<typeof orderKey> | undefined = orderKey.parse("order:7");
 * ```
 */
export type ParsedOf<Schema extends KeySchema> = NonNullable<ReturnType<Schema["parse"]>>;
