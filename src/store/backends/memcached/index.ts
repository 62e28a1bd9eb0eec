import { createHash } from "node:crypto";
import { chunks, type ChunkLimits } from "../../../support/chunks.js";
import { warnOfUnknownOptions } from "../../../support/options.js";
import type { Backend } from "../../contract/backend.js";
import { StoreError } from "../../contract/errors.js";
import { refuseOldPeer } from "../../contract/old-peer.js";
import { pipeline } from "../../contract/pipeline.js";
import { wrap } from "../../layout/envelope.js";
import { encodeKey } from "../../layout/key-encoding.js";
import { liveValue, timeLeft } from "../../layout/live-value.js";
import { guardConnections } from "./connections.js";

interface MemjsClient {
  servers: readonly unknown[];
  get(key: string): Promise<{ value: Uint8Array | null }>;
  set(key: string, value: Buffer, options: { expires: number }): Promise<unknown>;
  delete(key: string): Promise<unknown>;
  stats(callback: (error: Error | null) => void): void;
}

interface MemcachedOptions {
  /** The server's item size limit, `-I`. 1 MiB by default, as on the server. */
  maxItemBytes?: number | undefined;
}

type MemcachedItem = [name: string, bytes: Buffer];

const MAX_NAME_LENGTH = 250;
// The item's header and CAS number, and the ends of its key and value.
const ITEM_OVERHEAD = 59;
const MAX_RELATIVE_SECONDS = 30 * 24 * 3600;
// Sent as 0. memjs would replace a real 0 with the client's default `expires`.
const NEVER = 0.5;
const KEY_CHUNK = { maxCount: 250 };
const ITEM_CHUNK: ChunkLimits<MemcachedItem> = {
  ...KEY_CHUNK,
  maxBytes: 1 << 20,
  bytesOf: (item) => item[1].length,
};

function nameOf(key: string): string {
  const name = encodeKey(key);
  if (name.length <= MAX_NAME_LENGTH) return name;
  // No encoded key has a dot, so a short key cannot take this name.
  const digest = `.${createHash("sha256").update(name).digest("hex")}`;
  return name.slice(0, MAX_NAME_LENGTH - digest.length) + digest;
}

/** An old memjs takes only callbacks, and returns nothing. */
function promised<Reply>(reply: Promise<Reply> | undefined): Promise<Reply> {
  return reply ?? refuseOldPeer("memjs", "1.1");
}

/** When the server may free the item. The envelope decides when it expires. */
function secondsToKeep(ttlMs = Infinity): number {
  // The server's clock moves in whole seconds, and now and then by two.
  const seconds = Math.ceil(ttlMs / 1000) + 2;
  // More would be read as a date, on a clock that need not agree with ours.
  return seconds > MAX_RELATIVE_SECONDS ? NEVER : seconds;
}

/**
 * Keeps entries in Memcached through a memjs client, which it never closes. Keys may be of any
 * length, and TTLs are exact. Memcached cannot list its keys.
 *
 * @example
 * ```ts no-run
 * import { memcachedBackend } from "keyschema/backends/memcached";
 * import { createStore } from "keyschema/store";
 * import memjs from "memjs";
 *
 * const store = createStore({ backend: memcachedBackend(memjs.Client.create("localhost:11211")) });
 * await store.set("greeting", "hello", { ttl: "10m" });
 * ```
 */
export function memcachedBackend(
  client: MemjsClient,
  settings: MemcachedOptions = {},
): Required<Omit<Backend, "list" | "sweep" | "close">> {
  if (!Array.isArray(client?.servers)) throw new TypeError("memcachedBackend takes a memjs client");
  warnOfUnknownOptions("memcachedBackend", settings, ["maxItemBytes"]);
  const { maxItemBytes = 1024 * 1024 } = settings;
  if (!Number.isInteger(maxItemBytes) || maxItemBytes < 1)
    throw new RangeError(`maxItemBytes must be a positive whole number, not ${maxItemBytes}`);
  guardConnections(client.servers);

  function itemOf(key: string, value: Uint8Array, ttlMs?: number): MemcachedItem {
    const name = nameOf(key);
    const bytes = wrap(value, ttlMs);
    const size = ITEM_OVERHEAD + name.length + bytes.length;
    // Checked here because the server drops the old value when it refuses a new one.
    if (size > maxItemBytes)
      throw new StoreError("too_large", `A Memcached item holds at most ${maxItemBytes} bytes, not ${size}`);
    return [name, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)];
  }

  const read = (key: string): Promise<{ value: Uint8Array | null }> => promised(client.get(nameOf(key)));
  const remove = (key: string): Promise<unknown> => promised(client.delete(nameOf(key)));
  const write = ([name, bytes]: MemcachedItem, ttlMs?: number): Promise<unknown> =>
    promised(client.set(name, bytes, { expires: secondsToKeep(ttlMs) })).catch((cause: unknown) => {
      if (!String(cause).includes("Value too large")) throw cause;
      throw new StoreError("too_large", "The server's item limit is below maxItemBytes", { cause });
    });

  return {
    async get(key, options) {
      options?.signal?.throwIfAborted();
      return liveValue((await read(key)).value);
    },

    async set(key, value, options) {
      options?.signal?.throwIfAborted();
      await write(itemOf(key, value, options?.ttlMs), options?.ttlMs);
    },

    async delete(key, options) {
      options?.signal?.throwIfAborted();
      await remove(key);
    },

    async getMany(keys, options) {
      return (await pipeline(chunks(keys, KEY_CHUNK), read, options)).map(({ value }) => liveValue(value));
    },

    async setMany(entries, options) {
      // One write per key: a retried write can be overtaken by a later one.
      const items = new Map(entries.map(([key, value]) => itemOf(key, value, options?.ttlMs)));
      await pipeline(chunks(items, ITEM_CHUNK), (item) => write(item, options?.ttlMs), options);
    },

    async deleteMany(keys, options) {
      await pipeline(chunks(keys, KEY_CHUNK), remove, options);
    },

    async ttl(key, options) {
      options?.signal?.throwIfAborted();
      return timeLeft((await read(key)).value);
    },

    async health(options) {
      options?.signal?.throwIfAborted();
      let waiting = client.servers.length;
      await new Promise<void>((resolve, reject) => {
        // Called once for each server.
        client.stats((error) => {
          if (error) return reject(error);
          waiting--;
          if (waiting === 0) resolve();
        });
      });
    },
  };
}
