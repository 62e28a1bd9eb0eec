// One chunk of a batch, in one command where Redis has one. Otherwise single commands go out without
// waiting for each other, and the client routes each to its slot and follows redirections.
import type { RedisCommands } from "../../../clients/redis/commands.js";
import { pipelined } from "../../../clients/redis/pipelined.js";
import { errorCodeOf } from "../../../clients/redis/replies.js";

interface Batches {
  get(keys: string[]): Promise<(Uint8Array | null)[]>;
  set(entries: [string, Uint8Array][], ttlMs: number | undefined): Promise<unknown>;
  delete(keys: string[]): Promise<unknown>;
}

export function batchesOn(redis: RedisCommands): Batches {
  let hasSlots = redis.topology === "cluster";

  /** A single client learns that its server is a cluster when that refuses a command, which then did nothing. */
  async function send<Result>(
    together: () => Promise<Result>,
    apart: () => Promise<Result>,
  ): Promise<Result> {
    if (hasSlots) return apart();
    try {
      return await together();
    } catch (error) {
      if (errorCodeOf(error) !== "CROSSSLOT") throw error;
      hasSlots = true;
      return apart();
    }
  }

  return {
    get(keys) {
      const apart = () => pipelined(keys, (key) => redis.get(key));
      return send(async () => {
        const values = await redis.mget(keys);
        // MGET reports a key of another type as missing. GET tells that from a key written meanwhile.
        const missing = keys.filter((_, index) => values[index] === null);
        return !missing.length || Number(await redis.exists(missing)) === 0 ? values : apart();
      }, apart);
    },
    set(entries, ttlMs) {
      const apart = () => pipelined(entries, ([key, value]) => redis.set(key, value, ttlMs));
      return ttlMs === undefined ? send(() => redis.mset(entries), apart) : apart();
    },
    delete: (keys) =>
      send(
        () => redis.del(keys),
        () => pipelined(keys, (key) => redis.del([key])),
      ),
  };
}
