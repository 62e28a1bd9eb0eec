import type { KeySchema, ValuesOf } from "../../core/internal.js";
import type { CallOptions, WriteOptions } from "../../store/call.js";
import { itemsOf } from "../../store/keys.js";
import type { AnySchema, Binding } from "../binding.js";
import type { Call } from "../call.js";
import { type CheckedCodec, checkedCodec } from "../codecs/checked.js";
import type { AnyCodec, InputOf, OutputOf } from "../codecs/types.js";
import { declare, describe, type ExpiryOptions, type RedisDeclaration } from "../declaration.js";
import { andThen, mapAll } from "../eventually.js";
import { checkCount, indexesOf, type PageOptions } from "../items.js";
import { type KeyMembers, keyMembers, sizeMember } from "../key-members.js";
import { APPLY_TTL, ITEMS_PER_CALL } from "../scripts.js";

type ListOptions = ExpiryOptions & {
  /** The most items to keep. Past it, a write drops items from the other end. */
  max?: number | undefined;
};

/**
 * A `redisList` on a client. Its members are named, and order their items, as an array's do.
 *
 * @example
 * ```ts no-run
 * import { schema } from "keyschema";
 * import type { RedisList } from "keyschema/redis";
 *
 * const jobsKey = schema("jobs:<queue>");
 * export const next = (jobs: RedisList<typeof jobsKey, string>, queue: string) => jobs.shift({ queue });
 * ```
 */
export interface RedisList<Schema extends KeySchema, Output, Input = Output> extends KeyMembers<Schema> {
  /** Adds items at the end. */
  readonly push: (values: ValuesOf<Schema>, items: readonly Input[], options?: WriteOptions) => Promise<void>;
  /** Adds items at the start, so that the first of them becomes the first of the list. */
  readonly unshift: (
    values: ValuesOf<Schema>,
    items: readonly Input[],
    options?: WriteOptions,
  ) => Promise<void>;
  /** Removes the last item, and gives it. */
  readonly pop: (values: ValuesOf<Schema>, options?: WriteOptions) => Promise<Output | undefined>;
  /** Removes the first item, and gives it. */
  readonly shift: (values: ValuesOf<Schema>, options?: WriteOptions) => Promise<Output | undefined>;
  /** The items from the start. */
  readonly range: (values: ValuesOf<Schema>, options?: PageOptions & CallOptions) => Promise<Output[]>;
  readonly size: (values: ValuesOf<Schema>, options?: CallOptions) => Promise<number>;
}

const RANGE_OPTIONS = ["offset", "limit", "signal"];

// ARGV[3] is the command, and the next two are the indexes to keep.
const PUSH_AND_TRIM = `
for first = 6, #ARGV, ${ITEMS_PER_CALL} do
  redis.call(ARGV[3], KEYS[1], unpack(ARGV, first, math.min(first + ${ITEMS_PER_CALL - 1}, #ARGV)))
end
redis.call("LTRIM", KEYS[1], ARGV[4], ARGV[5])${APPLY_TTL}
return 1`;

function bindList(
  binding: Binding,
  codec: CheckedCodec,
  max: number | undefined,
): RedisList<AnySchema, unknown> {
  async function add(call: Call, command: "RPUSH" | "LPUSH", items: unknown[]): Promise<void> {
    if (!items.length) return;
    await andThen(mapAll(items, codec.write), (texts) => {
      if (max === undefined) return call.write(command, texts);
      const kept = command === "RPUSH" ? [String(-max), "-1"] : ["0", String(max - 1)];
      return call.writeWith(PUSH_AND_TRIM, [command, ...kept, ...texts]);
    });
  }

  return {
    ...keyMembers(binding),
    size: sizeMember(binding),

    push: (values, items, options) =>
      binding.writing(values, options, (call) => add(call, "RPUSH", itemsOf(items, "items"))),

    // LPUSH puts each item in front of the one before.
    unshift: (values, items, options) =>
      binding.writing(values, options, (call) => add(call, "LPUSH", itemsOf(items, "items").reverse())),

    pop: (values, options) => binding.writing(values, options, (call) => call.take("RPOP", codec)),
    shift: (values, options) => binding.writing(values, options, (call) => call.take("LPOP", codec)),

    range: (values, options = {}) =>
      binding.run(values, options, RANGE_OPTIONS, async (call) =>
        mapAll((await call.read("LRANGE", indexesOf(options))) as string[], codec.read),
      ),
  };
}

/**
 * Declares a Redis list.
 *
 * @example
 * ```ts no-run
 * import { Redis } from "ioredis";
 * import { schema } from "keyschema";
 * import { redisList } from "keyschema/redis";
 *
 * const recent = redisList(schema("recent:<id:int>"), "text", { max: 2 }).on(new Redis());
 * await recent.push({ id: 7 }, ["a", "b", "c"]);
 * await recent.range({ id: 7 }); // ["b", "c"]
 * ```
 */
export function redisList<Schema extends KeySchema, Codec extends AnyCodec>(
  schema: Schema,
  codec: Codec,
  options?: ListOptions,
): RedisDeclaration<Schema, RedisList<Schema, OutputOf<Codec>, InputOf<Codec>>> {
  const declared = describe(schema, { type: "list", options, otherOptions: ["max"] });
  const checked = checkedCodec(codec, `an item of ${declared.template}`);
  const max = options?.max;
  checkCount("max", max, 1);
  return declare(schema, declared, (binding) => bindList(binding, checked, max));
}
