import type { Cluster, Redis } from "ioredis";
import { afterAll, beforeAll, beforeEach, expect } from "vitest";
import { schema } from "../../src/index.js";
import * as structures from "../../src/redis/index.js";
import type { RedisClient } from "../../src/redis/index.js";
import { StoreError } from "../../src/store/index.js";
import { openIoredis, type Topology } from "../support/redis.js";
import type { Server } from "../support/servers.js";

export const HOUR = 3_600_000;
export const id = { id: 1 };
export const KEY = "k:1";
export const expiring = schema("k:<id:int>", { ttl: "1h" });
export const lasting = schema("k:<id:int>");

export interface Context {
  /** The client under test. */
  readonly client: RedisClient;
  /** For reading and writing by hand. */
  readonly bare: Redis | Cluster;
}

/** Opens a bare client for a `describeServer` block, and empties the server before each test. */
export function useBareClient(topology: Topology, server: Server): () => Redis | Cluster {
  let bare: Redis | Cluster;
  beforeAll(async () => {
    bare = (await openIoredis(topology, server, { options: { protocol: 2 } })).client;
    await bare.ping();
  });
  afterAll(() => bare.disconnect());
  beforeEach(async () => {
    await Promise.all(("nodes" in bare ? bare.nodes("master") : [bare]).map((node) => node.flushall()));
  });
  return () => bare;
}

export async function collect<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const all: Item[] = [];
  for await (const item of items) all.push(item);
  return all;
}

export async function expectFailure(call: Promise<unknown>, code: string, message: string | RegExp) {
  const error = await call.then(
    (result) => ({ result }),
    (error: unknown) => error,
  );
  expect(error).toBeInstanceOf(StoreError);
  expect((error as StoreError).message).toMatch(message);
  expect((error as StoreError).code).toBe(code);
  return error as StoreError;
}

/** Leaves a loaded machine a minute. */
export function expectTtl(actual: number | undefined, ms: number) {
  expect(actual).toBeLessThanOrEqual(ms);
  expect(actual).toBeGreaterThan(ms - 60_000);
}

/** Every structure but the lock, on one schema. */
export function bindAll(client: RedisClient, key: typeof expiring | typeof lasting, options = {}) {
  const fields = { name: "text", visits: "int", share: "number", total: "bigint" } as const;
  return {
    value: structures.redisValue(key, "text", options).on(client),
    counter: structures.redisCounter(key, options).on(client),
    hash: structures.redisHash(key, fields, options).on(client),
    map: structures.redisMap(key, "text", options).on(client),
    set: structures.redisSet(key, "text", options).on(client),
    sorted: structures.redisSortedSet(key, "text", options).on(client),
    list: structures.redisList(key, "text", options).on(client),
    capped: structures.redisList(key, "text", { ...options, max: 9 }).on(client),
  };
}

export type All = ReturnType<typeof bindAll>;
type Write = (all: All, options?: { ttl?: "2h"; signal?: AbortSignal }) => Promise<unknown>;

/** The writes that can create a key, each with the Redis type that it makes. */
export const CREATING: [name: string, type: string, write: Write][] = [
  ["value.set", "string", ({ value }, options) => value.set(id, "a", options)],
  ["value.set, long", "string", ({ value }, options) => value.set(id, "a".repeat(1100), options)],
  ["value.setIfAbsent", "string", ({ value }, options) => value.setIfAbsent(id, "a", options)],
  ["counter.increment", "string", ({ counter }, options) => counter.increment(id, 1, options)],
  ["hash.set", "hash", ({ hash }, options) => hash.set(id, { name: "a" }, options)],
  ["hash.increment, int", "hash", ({ hash }, options) => hash.increment(id, "visits", 1, options)],
  ["hash.increment, number", "hash", ({ hash }, options) => hash.increment(id, "share", 0.5, options)],
  ["hash.increment, bigint", "hash", ({ hash }, options) => hash.increment(id, "total", 1n, options)],
  ["map.set", "hash", ({ map }, options) => map.set(id, "a", "b", options)],
  ["set.add", "set", ({ set }, options) => set.add(id, ["a"], options)],
  ["sorted.add", "zset", ({ sorted }, options) => sorted.add(id, "a", 1, options)],
  ["sorted.increment", "zset", ({ sorted }, options) => sorted.increment(id, "a", 1, options)],
  ["list.push", "list", ({ list }, options) => list.push(id, ["a"], options)],
  ["list.unshift", "list", ({ list }, options) => list.unshift(id, ["a"], options)],
  ["capped.push", "list", ({ capped }, options) => capped.push(id, ["a"], options)],
];

export const REMOVING: typeof CREATING = [
  ["hash.remove", "hash", ({ hash }, options) => hash.remove(id, ["name"], options)],
  ["map.remove", "hash", ({ map }, options) => map.remove(id, ["name"], options)],
  ["set.remove", "set", ({ set }, options) => set.remove(id, ["x"], options)],
  ["set.pop", "set", ({ set }, options) => set.pop(id, options)],
  ["sorted.remove", "zset", ({ sorted }, options) => sorted.remove(id, ["x"], options)],
  ["sorted.removeRange", "zset", ({ sorted }, options) => sorted.removeRange(id, { lte: 1 }, options)],
  ["list.pop", "list", ({ list }, options) => list.pop(id, options)],
  ["list.shift", "list", ({ list }, options) => list.shift(id, options)],
];

/** Replaces the key with one of this type that has no TTL, and that one removal does not empty. */
export async function seed(bare: Redis | Cluster, type: string) {
  const commands: Record<string, [string, ...string[]]> = {
    string: ["set", "5"],
    hash: ["hset", "name", "x", "other", "y"],
    set: ["sadd", "x", "y"],
    zset: ["zadd", "1", "x", "2", "y"],
    list: ["rpush", "x", "y"],
  };
  const [command, ...args] = commands[type]!;
  await Promise.all([bare.del(KEY), bare.call(command, KEY, ...args)]);
}
