// One chunk of a batch, in one command where Redis has one. Otherwise single commands go out without
// waiting for each other, and the client routes each to its slot and follows redirections.
import type { RedisCommands } from "../../../clients/redis/commands.js";

/** Rejects only once every command has ended, so that no write lands after the failure is reported. */
async function pipelined<Item, Reply>(items: Item[], send: (item: Item) => Promise<Reply>): Promise<Reply[]> {
  const replies = items.map(send);
  await Promise.allSettled(replies);
  return Promise.all(replies);
}

export async function getChunk(redis: RedisCommands, keys: string[]): Promise<(Buffer | null)[]> {
  if (!redis.isCluster) {
    const values = await redis.mget(keys);
    // MGET reports a key of another type as missing. GET tells that from a key written meanwhile.
    const missing = keys.filter((_, index) => values[index] === null);
    if (!missing.length || Number(await redis.exists(missing)) === 0) return values;
  }
  return pipelined(keys, (key) => redis.get(key));
}

export function setChunk(
  redis: RedisCommands,
  entries: [string, Buffer][],
  ttlMs: number | undefined,
): Promise<unknown> {
  return redis.isCluster || ttlMs !== undefined
    ? pipelined(entries, ([key, value]) => redis.set(key, value, ttlMs))
    : redis.mset(entries);
}

export function deleteChunk(redis: RedisCommands, keys: string[]): Promise<unknown> {
  return redis.isCluster ? pipelined(keys, (key) => redis.del([key])) : redis.del(keys);
}
