import type { RedisCommands } from "../../../clients/redis/commands.js";
import { answered } from "../../../clients/redis/ping.js";
import { scanKeys } from "../../../clients/redis/scan.js";
import { chunks, type ChunkLimits } from "../../../support/chunks.js";
import type { Backend } from "../../contract/backend.js";
import { batchesOn } from "./batches.js";
import { checkedValue, checkKeySize } from "./limits.js";

// Redis serves nobody else during a command, so each is kept short.
const KEY_CHUNK: ChunkLimits<string> = {
  maxCount: 500,
  maxBytes: 4 * 1024 * 1024,
  bytesOf: (key) => key.length,
};
const ENTRY_CHUNK: ChunkLimits<[string, Uint8Array]> = {
  ...KEY_CHUNK,
  bytesOf: ([key, value]) => key.length + value.length,
};

export function backendOn(redis: RedisCommands): Required<Omit<Backend, "sweep" | "close">> {
  const batches = batchesOn(redis);
  return {
    async get(key, options) {
      options?.signal?.throwIfAborted();
      checkKeySize(key);
      return (await redis.get(key)) ?? undefined;
    },

    async set(key, value, options) {
      options?.signal?.throwIfAborted();
      checkKeySize(key);
      await redis.set(key, checkedValue(value), options?.ttlMs);
    },

    async delete(key, options) {
      options?.signal?.throwIfAborted();
      checkKeySize(key);
      await redis.del([key]);
    },

    async *list(prefix, options) {
      checkKeySize(prefix);
      yield* scanKeys(redis, prefix, options?.signal);
    },

    async getMany(keys, options) {
      keys.forEach(checkKeySize);
      const values: (Uint8Array | undefined)[] = [];
      for (const chunk of chunks(keys, KEY_CHUNK)) {
        options?.signal?.throwIfAborted();
        for (const value of await batches.get(chunk)) values.push(value ?? undefined);
      }
      return values;
    },

    async setMany(entries, options) {
      // One write per key: a redirected command can be overtaken by a later one.
      const latest = new Map<string, Uint8Array>();
      for (const [key, value] of entries) {
        checkKeySize(key);
        latest.set(key, checkedValue(value));
      }
      for (const chunk of chunks(latest, ENTRY_CHUNK)) {
        options?.signal?.throwIfAborted();
        await batches.set(chunk, options?.ttlMs);
      }
    },

    async deleteMany(keys, options) {
      keys.forEach(checkKeySize);
      for (const chunk of chunks(keys, KEY_CHUNK)) {
        options?.signal?.throwIfAborted();
        await batches.delete(chunk);
      }
    },

    async ttl(key, options) {
      options?.signal?.throwIfAborted();
      checkKeySize(key);
      const left = Number(await redis.send("PTTL", key));
      return left < 0 ? undefined : left;
    },

    async health(options) {
      options?.signal?.throwIfAborted();
      await Promise.all((await redis.masters()).map((master) => answered(master.send("PING"))));
    },
  };
}
