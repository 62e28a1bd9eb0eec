import type { Reply } from "../../clients/redis/replies.js";
import type { KeySchema, ValuesOf } from "../../core/internal.js";
import type { CallOptions, WriteOptions } from "../../store/call.js";
import { StoreError } from "../../store/contract/errors.js";
import type { AnySchema, Binding } from "../binding.js";
import type { Call } from "../call.js";
import type { AnyCodec, InputOf, OutputOf } from "../codecs/types.js";
import { declare, describe, type ExpiryOptions, type RedisDeclaration } from "../declaration.js";
import { andThen, mapAll } from "../eventually.js";
import { writeEach } from "../items.js";
import { type KeyMembers, keyMembers } from "../key-members.js";
import { APPLY_TTL } from "../scripts.js";
import { type Field, HashFields } from "./hash-fields.js";

type NumericField<Fields> = {
  [Name in keyof Fields]: Fields[Name] extends "int" | "number" | "bigint" ? Name : never;
}[keyof Fields];

/**
 * A `redisHash` on a client.
 *
 * @example
 * ```ts no-run
 * import { schema } from "keyschema";
 * import type { RedisHash } from "keyschema/redis";
 *
 * const profileKey = schema("profile:<id:int>");
 * type Profiles = RedisHash<typeof profileKey, { name: "text"; visits: "int" }>;
 * export const visit = (profiles: Profiles, id: number) => profiles.increment({ id }, "visits");
 * ```
 */
export interface RedisHash<Schema extends KeySchema, Fields> extends KeyMembers<Schema> {
  /** The declared fields that are present, or `undefined` if none is. */
  readonly get: (
    values: ValuesOf<Schema>,
    options?: CallOptions,
  ) => Promise<{ -readonly [Name in keyof Fields]?: OutputOf<Fields[Name]> } | undefined>;
  readonly getField: <Name extends keyof Fields & string>(
    values: ValuesOf<Schema>,
    field: Name,
    options?: CallOptions,
  ) => Promise<OutputOf<Fields[Name]> | undefined>;
  /** Writes the given fields. The others, and those given as `undefined`, stay as they are. */
  readonly set: (
    values: ValuesOf<Schema>,
    some: { [Name in keyof Fields]?: InputOf<Fields[Name]> | undefined },
    options?: WriteOptions,
  ) => Promise<void>;
  /** Adds to an `"int"`, `"number"` or `"bigint"` field, 1 by default, and gives its new value. */
  readonly increment: <Name extends NumericField<Fields> & string>(
    values: ValuesOf<Schema>,
    field: Name,
    by?: InputOf<Fields[Name]>,
    options?: WriteOptions,
  ) => Promise<OutputOf<Fields[Name]>>;
  /** Counts the fields that were there. */
  readonly remove: (
    values: ValuesOf<Schema>,
    fields: readonly (keyof Fields & string)[],
    options?: WriteOptions,
  ) => Promise<number>;
}

// Lua would round HINCRBY's own reply.
const INCREMENT_BIGINT = `
redis.call("HINCRBY", KEYS[1], ARGV[3], ARGV[4])${APPLY_TTL}
return redis.call("HGET", KEYS[1], ARGV[3])`;

// Redis adds in a wider type than JavaScript's, so it would store a sum that no read could return.
const INCREMENT_NUMBER = `
local before = redis.call("HGET", KEYS[1], ARGV[3])
local sum = redis.call("HINCRBYFLOAT", KEYS[1], ARGV[3], ARGV[4])
if math.abs(tonumber(sum) or math.huge) == math.huge then
  redis.call("HSET", KEYS[1], ARGV[3], before)
  return false
end${APPLY_TTL}
return sum`;

async function increment(call: Call, { name, given, codec, subject }: Field, by: unknown): Promise<unknown> {
  if (given !== "int" && given !== "number" && given !== "bigint")
    throw new StoreError(
      "invalid_value",
      `${subject} is not an int, number or bigint, so it has no increment`,
    );
  if (typeof by === "bigint" && BigInt.asIntN(64, by) !== by)
    throw new StoreError("invalid_value", `an increment of ${subject} must fit in 64 bits`);
  const args = [name, by === undefined ? "1" : (codec.write(by) as string)];
  if (given === "int") return call.increment("HINCRBY", args);
  const sum = await call.writeWith(given === "number" ? INCREMENT_NUMBER : INCREMENT_BIGINT, args);
  if (sum !== null) return codec.read(sum);
  throw new StoreError("invalid_value", `${subject} would not be a finite number, so it was left as it is`);
}

async function getAll(call: Call, { names, list }: HashFields): Promise<object | undefined> {
  const texts = (await call.read("HMGET", names)) as Reply[];
  return andThen(
    mapAll(list, ({ codec }, index) => codec.read(texts[index]!)),
    (values) => {
      let found: Record<string, unknown> | undefined;
      values.forEach((value, index) => {
        if (value === undefined) return;
        const name = names[index]!;
        // Unlike assignment, a computed name keeps `__proto__` an ordinary property.
        if (name === "__proto__") found = { ...found, [name]: value };
        else (found ??= {})[name] = value;
      });
      return found;
    },
  );
}

async function setSome(call: Call, fields: HashFields, some: unknown): Promise<void> {
  const given = fields.givenIn(some);
  if (!given.length) return;
  await andThen(
    mapAll(given, ([name, value]) => fields.named(name).codec.write(value)),
    (texts) => {
      const args: string[] = [];
      texts.forEach((text, index) => args.push(given[index]![0], text));
      return call.write("HSET", args);
    },
  );
}

function bindHash(binding: Binding, fields: HashFields): RedisHash<AnySchema, Record<string, "int">> {
  return {
    ...keyMembers(binding),

    get: (values, options) =>
      binding.reading(values, options, (call) => getAll(call, fields) as Promise<never>),

    getField: (values, field, options) =>
      binding.reading(values, options, (call) => {
        const { name, codec } = fields.named(field);
        return call.read("HGET", [name]).then(codec.read) as Promise<never>;
      }),

    set: (values, some, options) => binding.writing(values, options, (call) => setSome(call, fields, some)),

    increment: (values, field, by, options) =>
      binding.writing(values, options, (call) => increment(call, fields.named(field), by) as Promise<never>),

    remove: (values, names, options) =>
      binding.writing(values, options, (call) =>
        writeEach(call, "HDEL", names, "fields", (name) => fields.named(name).name),
      ),
  };
}

/**
 * Declares a Redis hash with known fields, each with its own codec.
 *
 * @example
 * ```ts no-run
 * import { Redis } from "ioredis";
 * import { schema } from "keyschema";
 * import { redisHash } from "keyschema/redis";
 *
 * const profiles = redisHash(schema("profile:<id:int>"), { name: "text", visits: "int" }).on(new Redis());
 * await profiles.set({ id: 7 }, { name: "Ada" });
 * await profiles.increment({ id: 7 }, "visits"); // 1
 * await profiles.get({ id: 7 }); // { name: "Ada", visits: 1 }
 * ```
 */
export function redisHash<Schema extends KeySchema, Fields extends { [Name in keyof Fields]: AnyCodec }>(
  schema: Schema,
  fields: Fields,
  options?: ExpiryOptions,
): RedisDeclaration<Schema, RedisHash<Schema, Fields>> {
  const declared = describe(schema, { type: "hash", options });
  const checked = new HashFields(fields, declared.template);
  return declare(schema, declared, (binding) => bindHash(binding, checked));
}
