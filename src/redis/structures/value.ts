import { textOf } from "../../clients/redis/bytes.js";
import type { KeySchema, ValuesOf } from "../../core/internal.js";
import { batchesOn } from "../../store/backends/redis/batches.js";
import type { CallOptions, WriteOptions } from "../../store/call.js";
import { keysOf } from "../../store/keys.js";
import { abortable, type Signal } from "../../support/abort.js";
import { chunks } from "../../support/chunks.js";
import { type AnySchema, type Binding, READ_OPTIONS } from "../binding.js";
import { type Call, notText } from "../call.js";
import { type CheckedCodec, checkedCodec } from "../codecs/checked.js";
import type { AnyCodec, InputOf, OutputOf } from "../codecs/types.js";
import { declare, describe, type ExpiryOptions, type RedisDeclaration } from "../declaration.js";
import { andThen, mapAll } from "../eventually.js";
import { failureOf } from "../failures.js";
import { type KeyMembers, keyMembers, KEYS_PER_COMMAND } from "../key-members.js";
import { APPLY_TTL } from "../scripts.js";

/**
 * A `redisValue` on a client.
 *
 * @example
 * ```ts no-run
 * import { schema } from "keyschema";
 * import type { RedisValue } from "keyschema/redis";
 *
 * const codeKey = schema("code:<email>");
 * export const redeem = (codes: RedisValue<typeof codeKey, string>, email: string) => codes.take({ email });
 * ```
 */
export interface RedisValue<Schema extends KeySchema, Output, Input = Output> extends KeyMembers<Schema> {
  /** `undefined` for a missing key. */
  readonly get: (values: ValuesOf<Schema>, options?: CallOptions) => Promise<Output | undefined>;
  /** The results in the order asked. */
  readonly getMany: (
    list: readonly ValuesOf<Schema>[],
    options?: CallOptions,
  ) => Promise<(Output | undefined)[]>;
  readonly set: (values: ValuesOf<Schema>, value: Input, options?: WriteOptions) => Promise<void>;
  /** True if it wrote. A key that exists keeps its value and its TTL. */
  readonly setIfAbsent: (values: ValuesOf<Schema>, value: Input, options?: WriteOptions) => Promise<boolean>;
  /** Gets and deletes in one step, so only one caller gets the value. */
  readonly take: (values: ValuesOf<Schema>, options?: CallOptions) => Promise<Output | undefined>;
}

// STRLEN fails on a key of another type, which SET would replace.
const SET_KEEPING_TTL = `
redis.call("STRLEN", KEYS[1])
redis.call("SET", KEYS[1], ARGV[3], "KEEPTTL")${APPLY_TTL}
return 1`;

function setText({ declared }: Binding, call: Call, text: string): Promise<unknown> {
  if (call.ttlMs === undefined) return call.set([text, "KEEPTTL"]);
  if (declared.expiry === "creation") return call.writeWith(SET_KEEPING_TTL, [text]);
  return call.set([text, "PX", String(call.ttlMs)]);
}

async function getTexts(
  { redis, declared }: Binding,
  keys: string[],
  signal: Signal,
): Promise<(string | null)[]> {
  const batches = batchesOn(redis);
  const texts: (string | null)[] = [];
  for (const chunk of chunks(keys, { maxCount: KEYS_PER_COMMAND })) {
    signal?.throwIfAborted();
    const found = await batches.get(chunk).catch(async (cause: unknown) => {
      throw await failureOf(cause, redis, declared, chunk);
    });
    for (const bytes of found) {
      const text = bytes && textOf(bytes);
      if (text === undefined) throw notText(declared);
      texts.push(text);
    }
  }
  return texts;
}

function bindValue(binding: Binding, codec: CheckedCodec): RedisValue<AnySchema, unknown> {
  return {
    ...keyMembers(binding),

    get: (values, options) => binding.reading(values, options, (call) => call.read("GET").then(codec.read)),

    async getMany(list, options) {
      const { signal } = binding.settingsOf(options, READ_OPTIONS);
      const texts = getTexts(binding, keysOf(list, binding.schema.build), signal);
      return abortable(
        texts.then((found) => mapAll(found, codec.read)),
        signal,
      );
    },

    set: (values, value, options) =>
      binding.writing(values, options, async (call) => {
        await andThen(codec.write(value), (text) => setText(binding, call, text));
      }),

    setIfAbsent: (values, value, options) =>
      binding.writing(values, options, (call) =>
        andThen(codec.write(value), async (text) => {
          const expiry = call.ttlMs === undefined ? [] : ["PX", String(call.ttlMs)];
          return (await call.set([text, "NX", ...expiry])) === null;
        }),
      ),

    take: (values, options) => binding.reading(values, options, (call) => call.take("GETDEL", codec)),
  };
}

/**
 * Declares one value under each key, as a Redis string.
 *
 * @example
 * ```ts no-run
 * import { Redis } from "ioredis";
 * import { schema } from "keyschema";
 * import { redisValue } from "keyschema/redis";
 *
 * const codes = redisValue(schema("code:<email>", { ttl: "10m" }), "text").on(new Redis());
 * await codes.set({ email: "ada@example.com" }, "042917");
 * await codes.take({ email: "ada@example.com" }); // "042917"
 * ```
 */
export function redisValue<Schema extends KeySchema, Codec extends AnyCodec>(
  schema: Schema,
  codec: Codec,
  options?: ExpiryOptions,
): RedisDeclaration<Schema, RedisValue<Schema, OutputOf<Codec>, InputOf<Codec>>> {
  const declared = describe(schema, { type: "string", options });
  const checked = checkedCodec(codec, `a value of ${declared.template}`);
  return declare(schema, declared, (binding) => bindValue(binding, checked));
}
