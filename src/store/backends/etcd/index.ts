import { isUtf8 } from "node:buffer";
import { chunks, type ChunkLimits } from "../../../support/chunks.js";
import { mapConcurrently } from "../../../support/concurrently.js";
import type { Backend, BackendOptions } from "../../contract/backend.js";
import { hasExpired, liveValue, timeLeft } from "../../layout/live-value.js";
import { envelopeOf, storedKey, storedValue } from "./layout.js";
import {
  deleteUnchanged,
  KEY_CHUNK,
  MAX_OPERATIONS,
  MAX_REQUEST_BYTES,
  readMany,
  scan,
  type EtcdEntry,
  type EtcdClient,
} from "./requests.js";

type Put = Pick<EtcdEntry, "key" | "value">;

const PUT_CHUNK: ChunkLimits<Put> = {
  maxCount: MAX_OPERATIONS,
  maxBytes: MAX_REQUEST_BYTES,
  bytesOf: ({ key, value }) => key.length + value.length,
};

/**
 * Keeps entries in etcd, each with its exact expiry; `sweep` removes the expired ones. It takes an
 * etcd3 client or one of its namespaces, and never closes it.
 *
 * @example
 * ```ts no-run
 * import { Etcd3 } from "etcd3";
 * import { etcdBackend } from "keyschema/backends/etcd";
 * import { createStore } from "keyschema/store";
 *
 * const store = createStore({ backend: etcdBackend(new Etcd3().namespace("app/")) });
 * await store.set("greeting", "hello", { ttl: "10m" });
 * ```
 */
export function etcdBackend(client: EtcdClient): Required<Omit<Backend, "close">> {
  if (typeof client?.kv?.txn !== "function" || !Buffer.isBuffer(client.prefix)) {
    throw new TypeError("etcdBackend takes an etcd3 client or one of its namespaces");
  }
  const { kv, prefix: namespace } = client;
  const keyOf = (key: string): Buffer => storedKey(namespace, key);

  function putOf(name: string, value: Uint8Array, ttlMs: number | undefined): Put {
    const key = keyOf(name);
    return { key, value: storedValue(key, value, ttlMs) };
  }

  async function read(key: string, options?: BackendOptions): Promise<Buffer | undefined> {
    options?.signal?.throwIfAborted();
    return envelopeOf((await kv.range({ key: keyOf(key) })).kvs[0]);
  }

  return {
    get: async (key, options) => liveValue(await read(key, options)),

    async set(key, value, options) {
      options?.signal?.throwIfAborted();
      await kv.put(putOf(key, value, options?.ttlMs));
    },

    async delete(key, options) {
      options?.signal?.throwIfAborted();
      await kv.deleteRange({ key: keyOf(key) });
    },

    async *list(prefix, options) {
      for await (const entries of scan(kv, keyOf(prefix), options)) {
        for (const entry of entries) {
          const key = entry.key.subarray(namespace.length);
          if (key.length && isUtf8(key) && !hasExpired(envelopeOf(entry))) yield key.toString();
        }
      }
    },

    async getMany(keys, options) {
      return (await readMany(kv, keys.map(keyOf), options)).map((entry) => liveValue(envelopeOf(entry)));
    },

    async setMany(entries, options) {
      // etcd refuses a transaction that writes a key twice.
      const puts = Array.from(new Map(entries), ([key, value]) => putOf(key, value, options?.ttlMs));
      const write = (chunk: Put[]): Promise<unknown> =>
        kv.txn({ success: chunk.map((put) => ({ request_put: put })) });
      await mapConcurrently([...chunks(puts, PUT_CHUNK)], write, options);
    },

    async deleteMany(keys, options) {
      const remove = (chunk: Buffer[]): Promise<unknown> =>
        kv.txn({ success: chunk.map((key) => ({ request_delete_range: { key } })) });
      await mapConcurrently([...chunks(keys.map(keyOf), KEY_CHUNK)], remove, options);
    },

    ttl: async (key, options) => timeLeft(await read(key, options)),

    async sweep(options) {
      let count = 0;
      for await (const entries of scan(kv, namespace, options)) {
        const expired = entries.filter((entry) => hasExpired(envelopeOf(entry)));
        count += await deleteUnchanged(kv, expired);
      }
      return count;
    },

    async health(options) {
      options?.signal?.throwIfAborted();
      // A read needs a quorum, which asking for a member's status does not.
      await kv.range({ key: keyOf("health"), keys_only: true });
    },
  };
}
