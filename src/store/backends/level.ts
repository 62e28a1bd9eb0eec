import type { Signal } from "../../support/abort.js";
import { chunks } from "../../support/chunks.js";
import { KeyQueue } from "../../support/key-queue.js";
import type { Backend, BackendOptions } from "../contract/backend.js";
import { refuseOldPeer } from "../contract/old-peer.js";
import { wrap } from "../layout/envelope.js";
import { hasExpired, liveValue, timeLeft } from "../layout/live-value.js";

interface Encodings {
  keyEncoding: string;
  valueEncoding: string;
}

type LevelOperation = { type: "put"; key: string; value: Uint8Array } | { type: "del"; key: string };

interface LevelDatabase {
  get(key: string, options: Encodings): Promise<unknown>;
  getMany(keys: string[], options: Encodings): Promise<unknown[]>;
  put(key: string, value: Uint8Array, options: Encodings): Promise<void>;
  del(key: string, options: Encodings): Promise<void>;
  batch(operations: LevelOperation[], options: Encodings): Promise<void>;
  iterator(options: Encodings & { gte: string }): {
    nextv(size: number): Promise<[unknown, unknown][]>;
    close(): Promise<void>;
  };
}

// Given with every call, so that the database's own defaults do not matter.
const ENCODINGS: Encodings = { keyEncoding: "utf8", valueEncoding: "view" };
const PAGE = 1000;

// Level has no conditional delete, so `sweep` takes turns with every backend on the same database.
const queues = new WeakMap<LevelDatabase, KeyQueue>();

function copyOfValue(stored: unknown): Uint8Array | undefined {
  const value = liveValue(stored as Uint8Array | undefined);
  // memory-level hands out the very array that it stores.
  return value && Buffer.from(value);
}

/**
 * Keeps entries in any abstract-level database or sublevel, and never closes it. Expired entries are
 * hidden at once, and removed by `sweep`.
 *
 * @example
 * ```ts
 * import { levelBackend } from "keyschema/backends/level";
 * import { createStore } from "keyschema/store";
 * import { MemoryLevel } from "memory-level";
 *
 * const store = createStore({ backend: levelBackend(new MemoryLevel()) });
 * await store.set("greeting", "hello", { ttl: "10m" });
 * await store.get("greeting"); // "hello"
 * ```
 */
export function levelBackend(db: LevelDatabase): Required<Omit<Backend, "close">> {
  if (typeof db?.iterator !== "function")
    throw new TypeError("levelBackend takes an abstract-level database");
  // The levelup databases of level 7 and before have an iterator too, of another kind.
  if ("createReadStream" in db && !("keyEncoding" in db)) refuseOldPeer("level", "8.0");
  const queue = queues.get(db) ?? new KeyQueue();
  queues.set(db, queue);

  async function read(key: string): Promise<Uint8Array | undefined> {
    try {
      return (await db.get(key, ENCODINGS)) as Uint8Array | undefined;
    } catch (error) {
      // How abstract-level 1, and so level 8, reports a missing key.
      if ((Object(error) as { code?: unknown }).code === "LEVEL_NOT_FOUND") return undefined;
      throw error;
    }
  }

  async function* pages(prefix: string, options?: BackendOptions): AsyncIterable<[string, Uint8Array][]> {
    const iterator = db.iterator({ ...ENCODINGS, gte: prefix });
    try {
      for (;;) {
        options?.signal?.throwIfAborted();
        const page = (await iterator.nextv(PAGE)) as [string, Uint8Array][];
        const matching = page.filter(([key]) => key.startsWith(prefix));
        yield matching;
        if (!page.length || matching.length < page.length) return;
      }
    } finally {
      await iterator.close();
    }
  }

  async function apply(operations: LevelOperation[], options?: BackendOptions): Promise<void> {
    for (const chunk of chunks(operations, { maxCount: PAGE })) {
      options?.signal?.throwIfAborted();
      const keys = chunk.map(({ key }) => key);
      await queue.run(keys, () => db.batch(chunk, ENCODINGS), options?.signal);
    }
  }

  function deleteExpired(keys: string[], signal: Signal): Promise<number> {
    return queue.run(
      keys,
      async (turn) => {
        // The keys come from a snapshot, and may have been written since.
        const current = (await db.getMany(keys, ENCODINGS)) as (Uint8Array | undefined)[];
        const expired = keys.filter((_, index) => hasExpired(current[index]));
        const operations = expired.map((key): LevelOperation => ({ type: "del", key }));
        // A delete that landed late would remove a write that had succeeded.
        turn.keep();
        await db.batch(operations, ENCODINGS);
        return expired.length;
      },
      signal,
    );
  }

  return {
    async get(key, options) {
      options?.signal?.throwIfAborted();
      return copyOfValue(await read(key));
    },

    async set(key, value, options) {
      options?.signal?.throwIfAborted();
      const bytes = wrap(value, options?.ttlMs);
      await queue.run([key], () => db.put(key, bytes, ENCODINGS), options?.signal);
    },

    async delete(key, options) {
      options?.signal?.throwIfAborted();
      await queue.run([key], () => db.del(key, ENCODINGS), options?.signal);
    },

    async *list(prefix, options) {
      for await (const page of pages(prefix, options)) {
        for (const [key, bytes] of page) if (!hasExpired(bytes)) yield key;
      }
    },

    async getMany(keys, options) {
      options?.signal?.throwIfAborted();
      return (await db.getMany([...keys], ENCODINGS)).map(copyOfValue);
    },

    setMany: async (entries, options) =>
      apply(
        entries.map(([key, value]) => ({ type: "put", key, value: wrap(value, options?.ttlMs) })),
        options,
      ),

    deleteMany: async (keys, options) =>
      apply(
        keys.map((key) => ({ type: "del", key })),
        options,
      ),

    async ttl(key, options) {
      options?.signal?.throwIfAborted();
      return timeLeft(await read(key));
    },

    async sweep(options) {
      let count = 0;
      for await (const page of pages("", options)) {
        const keys = page.filter(([, bytes]) => hasExpired(bytes)).map(([key]) => key);
        count += await deleteExpired(keys, options?.signal);
      }
      return count;
    },

    async health(options) {
      options?.signal?.throwIfAborted();
      await read("health");
    },
  };
}
