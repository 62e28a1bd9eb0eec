import type { KeySchema, ValuesOf } from "../../core/internal.js";
import type { CallOptions, WriteOptions } from "../../store/call.js";
import type { AnySchema, Binding } from "../binding.js";
import { type CheckedCodec, checkedCodec } from "../codecs/checked.js";
import { declare, describe, type ExpiryOptions, type RedisDeclaration } from "../declaration.js";
import { andThen } from "../eventually.js";
import { type KeyMembers, keyMembers } from "../key-members.js";

/**
 * A `redisCounter` on a client.
 *
 * @example
 * ```ts no-run
 * import { schema } from "keyschema";
 * import type { RedisCounter } from "keyschema/redis";
 *
 * const viewsKey = schema("views:<page>");
 * export const view = (views: RedisCounter<typeof viewsKey>, page: string) => views.increment({ page });
 * ```
 */
export interface RedisCounter<Schema extends KeySchema> extends KeyMembers<Schema> {
  /** 0 for a missing key. */
  readonly get: (values: ValuesOf<Schema>, options?: CallOptions) => Promise<number>;
  /** Adds an integer, 1 by default, and gives the new count. */
  readonly increment: (values: ValuesOf<Schema>, by?: number, options?: WriteOptions) => Promise<number>;
}

function bindCounter(binding: Binding, codec: CheckedCodec): RedisCounter<AnySchema> {
  return {
    ...keyMembers(binding),

    get: (values, options) =>
      binding.reading(values, options, async (call) => codec.read((await call.send("GET")) ?? "0") as number),

    increment: (values, by = 1, options) =>
      binding.writing(values, options, (call) =>
        andThen(codec.write(by), (text) => call.increment("INCRBY", [text])),
      ),
  };
}

/**
 * Declares an integer under each key. Its TTL runs from its creation, which makes it a fixed window.
 *
 * @example
 * ```ts no-run
 * import { Redis } from "ioredis";
 * import { schema } from "keyschema";
 * import { redisCounter } from "keyschema/redis";
 *
 * const attempts = redisCounter(schema("attempts:<ip>", { ttl: "1m" })).on(new Redis());
 * await attempts.increment({ ip: "::1" }); // 1
 * ```
 */
export function redisCounter<Schema extends KeySchema>(
  schema: Schema,
  options?: ExpiryOptions,
): RedisDeclaration<Schema, RedisCounter<Schema>> {
  const declared = describe(schema, { type: "string", options, defaultExpiry: "creation" });
  const codec = checkedCodec("int", `a count of ${declared.template}`);
  return declare(schema, declared, (binding) => bindCounter(binding, codec));
}
