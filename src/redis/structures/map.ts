import type { KeySchema, ValuesOf } from "../../core/internal.js";
import type { CallOptions, WriteOptions } from "../../store/call.js";
import type { AnySchema, Binding } from "../binding.js";
import { type CheckedCodec, checkedCodec, checkedText } from "../codecs/checked.js";
import type { AnyCodec, InputOf, OutputOf } from "../codecs/types.js";
import { declare, describe, type ExpiryOptions, type RedisDeclaration } from "../declaration.js";
import { andThen } from "../eventually.js";
import { scanItems, writeEach } from "../items.js";
import { type KeyMembers, keyMembers, sizeMember } from "../key-members.js";

/**
 * A `redisMap` on a client.
 *
 * @example
 * ```ts no-run
 * import { schema } from "keyschema";
 * import type { RedisMap } from "keyschema/redis";
 *
 * const cartKey = schema("cart:<id:int>");
 * export const lines = (carts: RedisMap<typeof cartKey, number>, id: number) => carts.size({ id });
 * ```
 */
export interface RedisMap<Schema extends KeySchema, Output, Input = Output> extends KeyMembers<Schema> {
  readonly get: (
    values: ValuesOf<Schema>,
    field: string,
    options?: CallOptions,
  ) => Promise<Output | undefined>;
  readonly set: (
    values: ValuesOf<Schema>,
    field: string,
    value: Input,
    options?: WriteOptions,
  ) => Promise<void>;
  /** Counts the fields that were there. */
  readonly remove: (
    values: ValuesOf<Schema>,
    fields: readonly string[],
    options?: WriteOptions,
  ) => Promise<number>;
  /** Each field once, in no set order. */
  readonly entries: (
    values: ValuesOf<Schema>,
    options?: CallOptions,
  ) => AsyncIterable<[field: string, value: Output]>;
  readonly size: (values: ValuesOf<Schema>, options?: CallOptions) => Promise<number>;
}

const checkedField = (field: unknown): string => checkedText(field, "a field's name");

function bindMap(binding: Binding, codec: CheckedCodec): RedisMap<AnySchema, unknown> {
  return {
    ...keyMembers(binding),
    size: sizeMember(binding),

    get: (values, field, options) =>
      binding.reading(values, options, (call) => call.read("HGET", [checkedField(field)]).then(codec.read)),

    set: (values, field, value, options) =>
      binding.writing(values, options, async (call) => {
        await andThen(codec.write(value), (text) => call.write("HSET", [checkedField(field), text]));
      }),

    remove: (values, fields, options) =>
      binding.writing(values, options, (call) => writeEach(call, "HDEL", fields, "fields", checkedField)),

    entries: (values, options) =>
      binding.iterating(values, options, async function* (call): AsyncGenerator<[string, unknown]> {
        for await (const [field, text] of scanItems(call, "HSCAN")) yield [field, await codec.read(text)];
      }),
  };
}

/**
 * Declares a Redis hash with any field names, whose values share one codec.
 *
 * @example
 * ```ts no-run
 * import { Redis } from "ioredis";
 * import { schema } from "keyschema";
 * import { redisMap } from "keyschema/redis";
 *
 * const carts = redisMap(schema("cart:<id:int>", { ttl: "1d" }), "int").on(new Redis());
 * await carts.set({ id: 7 }, "apple", 3);
 * await carts.get({ id: 7 }, "apple"); // 3
 * ```
 */
export function redisMap<Schema extends KeySchema, Codec extends AnyCodec>(
  schema: Schema,
  codec: Codec,
  options?: ExpiryOptions,
): RedisDeclaration<Schema, RedisMap<Schema, OutputOf<Codec>, InputOf<Codec>>> {
  const declared = describe(schema, { type: "hash", options });
  const checked = checkedCodec(codec, `a value of ${declared.template}`);
  return declare(schema, declared, (binding) => bindMap(binding, checked));
}
