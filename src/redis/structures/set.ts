import type { KeySchema, ValuesOf } from "../../core/internal.js";
import type { CallOptions, WriteOptions } from "../../store/call.js";
import type { AnySchema, Binding } from "../binding.js";
import { type CheckedCodec, memberCodec } from "../codecs/checked.js";
import type { AnyCodec, InputOf, OutputOf } from "../codecs/types.js";
import { declare, describe, type ExpiryOptions, type RedisDeclaration } from "../declaration.js";
import { andThen } from "../eventually.js";
import { scanItems, writeEach } from "../items.js";
import { type KeyMembers, keyMembers, sizeMember } from "../key-members.js";

/**
 * A `redisSet` on a client.
 *
 * @example
 * ```ts no-run
 * import { schema } from "keyschema";
 * import type { RedisSet } from "keyschema/redis";
 *
 * const likesKey = schema("likes:<post:int>");
 * export const count = (likes: RedisSet<typeof likesKey, number>, post: number) => likes.size({ post });
 * ```
 */
export interface RedisSet<Schema extends KeySchema, Output, Input = Output> extends KeyMembers<Schema> {
  /** Counts the members that are new. */
  readonly add: (
    values: ValuesOf<Schema>,
    members: readonly Input[],
    options?: WriteOptions,
  ) => Promise<number>;
  /** Counts the members that were there. */
  readonly remove: (
    values: ValuesOf<Schema>,
    members: readonly Input[],
    options?: WriteOptions,
  ) => Promise<number>;
  readonly has: (values: ValuesOf<Schema>, member: Input, options?: CallOptions) => Promise<boolean>;
  /** Each member once, in no set order. */
  readonly members: (values: ValuesOf<Schema>, options?: CallOptions) => AsyncIterable<Output>;
  /** Removes a member at random, and gives it. */
  readonly pop: (values: ValuesOf<Schema>, options?: WriteOptions) => Promise<Output | undefined>;
  readonly size: (values: ValuesOf<Schema>, options?: CallOptions) => Promise<number>;
}

function bindSet(binding: Binding, codec: CheckedCodec): RedisSet<AnySchema, unknown> {
  return {
    ...keyMembers(binding),
    size: sizeMember(binding),

    add: (values, members, options) =>
      binding.writing(values, options, (call) => writeEach(call, "SADD", members, "members", codec.write)),

    remove: (values, members, options) =>
      binding.writing(values, options, (call) => writeEach(call, "SREM", members, "members", codec.write)),

    has: (values, member, options) =>
      binding.reading(values, options, (call) =>
        andThen(codec.write(member), async (text) => (await call.send("SISMEMBER", [text])) === "1"),
      ),

    members: (values, options) =>
      binding.iterating(values, options, async function* (call) {
        for await (const [text] of scanItems(call, "SSCAN")) yield codec.read(text);
      }),

    pop: (values, options) => binding.writing(values, options, (call) => call.take("SPOP", codec)),
  };
}

/**
 * Declares a Redis set. Two members are the same if their codec writes the same text.
 *
 * @example
 * ```ts no-run
 * import { Redis } from "ioredis";
 * import { schema } from "keyschema";
 * import { redisSet } from "keyschema/redis";
 *
 * const likes = redisSet(schema("likes:<post:int>"), "int").on(new Redis());
 * await likes.add({ post: 1 }, [7, 8]); // 2
 * await likes.has({ post: 1 }, 7); // true
 * ```
 */
export function redisSet<Schema extends KeySchema, Codec extends AnyCodec>(
  schema: Schema,
  codec: Codec,
  options?: ExpiryOptions,
): RedisDeclaration<Schema, RedisSet<Schema, OutputOf<Codec>, InputOf<Codec>>> {
  const declared = describe(schema, { type: "set", options });
  const checked = memberCodec(codec, `a member of ${declared.template}`);
  return declare(schema, declared, (binding) => bindSet(binding, checked));
}
