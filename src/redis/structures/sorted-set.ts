import type { KeySchema, ValuesOf } from "../../core/internal.js";
import { type CallOptions, checkStoreOptions, type WriteOptions } from "../../store/call.js";
import { StoreError } from "../../store/contract/errors.js";
import type { AnySchema, Binding } from "../binding.js";
import { type CheckedCodec, memberCodec } from "../codecs/checked.js";
import type { AnyCodec, InputOf, OutputOf } from "../codecs/types.js";
import { declare, describe, type ExpiryOptions, type RedisDeclaration } from "../declaration.js";
import { andThen, mapAll } from "../eventually.js";
import { indexesOf, type PageOptions, writeEach } from "../items.js";
import { type KeyMembers, keyMembers, sizeMember } from "../key-members.js";
import { BOUND_NAMES, readScore, type ScoreBounds, writeBounds, writeScore } from "./scores.js";

type OrderOptions = {
  /** From the highest score to the lowest. */
  reverse?: boolean | undefined;
};

/**
 * A `redisSortedSet` on a client.
 *
 * @example
 * ```ts no-run
 * import { schema } from "keyschema";
 * import type { RedisSortedSet } from "keyschema/redis";
 *
 * const scoresKey = schema("scores:<board>");
 * type Scores = RedisSortedSet<typeof scoresKey, string>;
 * export const best = (scores: Scores, board: string) => scores.range({ board }, { reverse: true, limit: 10 });
 * ```
 */
export interface RedisSortedSet<Schema extends KeySchema, Output, Input = Output> extends KeyMembers<Schema> {
  /** Sets a member's score. True if the member is new. */
  readonly add: (
    values: ValuesOf<Schema>,
    member: Input,
    score: number,
    options?: WriteOptions,
  ) => Promise<boolean>;
  /** Adds to a member's score, 1 by default, and gives the new score. A new member starts at 0. */
  readonly increment: (
    values: ValuesOf<Schema>,
    member: Input,
    by?: number,
    options?: WriteOptions,
  ) => Promise<number>;
  readonly score: (
    values: ValuesOf<Schema>,
    member: Input,
    options?: CallOptions,
  ) => Promise<number | undefined>;
  /** A member's place, counted from 0 at the lowest score. */
  readonly rank: (
    values: ValuesOf<Schema>,
    member: Input,
    options?: OrderOptions & CallOptions,
  ) => Promise<number | undefined>;
  /** The members whose scores lie within the bounds, lowest first. */
  readonly range: (
    values: ValuesOf<Schema>,
    options?: ScoreBounds & PageOptions & OrderOptions & CallOptions,
  ) => Promise<{ member: Output; score: number }[]>;
  /** Counts the members that were there. */
  readonly remove: (
    values: ValuesOf<Schema>,
    members: readonly Input[],
    options?: WriteOptions,
  ) => Promise<number>;
  /** Removes the members whose scores lie within the bounds, and counts them. It needs at least one bound. */
  readonly removeRange: (
    values: ValuesOf<Schema>,
    bounds: { gt?: number; gte?: number; lt?: number; lte?: number },
    options?: WriteOptions,
  ) => Promise<number>;
  readonly size: (values: ValuesOf<Schema>, options?: CallOptions) => Promise<number>;
}

const RANK_OPTIONS = ["reverse", "signal"];
const RANGE_OPTIONS = [...BOUND_NAMES, "offset", "limit", ...RANK_OPTIONS];

function isReversed({ reverse = false }: OrderOptions): boolean {
  if (typeof reverse !== "boolean") throw new StoreError("invalid_value", "reverse must be true or false");
  return reverse;
}

function rangeCommand(options: ScoreBounds & PageOptions & OrderOptions): [string, string[]] {
  const reverse = isReversed(options);
  const indexes = indexesOf(options);
  // By index, Redis finds a late page without walking past the earlier ones.
  if (BOUND_NAMES.every((name) => options[name] === undefined))
    return [reverse ? "ZREVRANGE" : "ZRANGE", [...indexes, "WITHSCORES"]];
  const [min, max] = writeBounds(options);
  const rest = ["WITHSCORES", "LIMIT", String(options.offset ?? 0), String(options.limit ?? -1)];
  return reverse ? ["ZREVRANGEBYSCORE", [max, min, ...rest]] : ["ZRANGEBYSCORE", [min, max, ...rest]];
}

/** A bound that is missing by accident would remove more than was meant. */
function boundsToRemove(bounds: ScoreBounds): string[] {
  checkStoreOptions(bounds, BOUND_NAMES);
  const given = Object.entries(bounds);
  if (!given.length)
    throw new StoreError("invalid_value", "removeRange needs a bound: to remove all, use delete");
  for (const [name, score] of given) writeScore(name, score);
  return writeBounds(bounds);
}

function bindSortedSet(binding: Binding, codec: CheckedCodec): RedisSortedSet<AnySchema, unknown> {
  return {
    ...keyMembers(binding),
    size: sizeMember(binding),

    add: (values, member, score, options) =>
      binding.writing(values, options, (call) =>
        andThen(
          codec.write(member),
          async (text) => (await call.write("ZADD", [writeScore("score", score), text])) === "1",
        ),
      ),

    increment: (values, member, by = 1, options) =>
      binding.writing(values, options, (call) =>
        andThen(codec.write(member), async (text) =>
          readScore((await call.write("ZINCRBY", [writeScore("by", by), text])) as string),
        ),
      ),

    score: (values, member, options) =>
      binding.reading(values, options, async (call) => {
        const score = await andThen(codec.write(member), (text) => call.send("ZSCORE", [text]));
        return score === null ? undefined : readScore(score as string);
      }),

    rank: (values, member, options = {}) =>
      binding.run(values, options, RANK_OPTIONS, async (call) => {
        const command = isReversed(options) ? "ZREVRANK" : "ZRANK";
        const rank = await andThen(codec.write(member), (text) => call.send(command, [text]));
        return rank === null ? undefined : Number(rank);
      }),

    range: (values, options = {}) =>
      binding.run(values, options, RANGE_OPTIONS, async (call) => {
        const flat = (await call.read(...rangeCommand(options))) as string[];
        const members = await mapAll(
          flat.filter((_, index) => index % 2 === 0),
          codec.read,
        );
        return members.map((member, index) => ({ member, score: readScore(flat[index * 2 + 1]!) }));
      }),

    remove: (values, members, options) =>
      binding.writing(values, options, (call) => writeEach(call, "ZREM", members, "members", codec.write)),

    removeRange: (values, bounds, options) =>
      binding.writing(values, options, (call) =>
        call.write("ZREMRANGEBYSCORE", boundsToRemove(bounds)).then(Number),
      ),
  };
}

/**
 * Declares a Redis sorted set: members in the order of their scores.
 *
 * @example
 * ```ts no-run
 * import { Redis } from "ioredis";
 * import { schema } from "keyschema";
 * import { redisSortedSet } from "keyschema/redis";
 *
 * const scores = redisSortedSet(schema("scores:<board>"), "text").on(new Redis());
 * await scores.add({ board: "weekly" }, "ada", 120);
 * await scores.range({ board: "weekly" }, { gte: 100 }); // [{ member: "ada", score: 120 }]
 * ```
 */
export function redisSortedSet<Schema extends KeySchema, Codec extends AnyCodec>(
  schema: Schema,
  codec: Codec,
  options?: ExpiryOptions,
): RedisDeclaration<Schema, RedisSortedSet<Schema, OutputOf<Codec>, InputOf<Codec>>> {
  const declared = describe(schema, { type: "zset", options });
  const checked = memberCodec(codec, `a member of ${declared.template}`);
  return declare(schema, declared, (binding) => bindSortedSet(binding, checked));
}
