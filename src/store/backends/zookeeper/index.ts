import { chunks } from "../../../support/chunks.js";
import { mapConcurrently } from "../../../support/concurrently.js";
import { warnOfUnknownOptions } from "../../../support/options.js";
import type { Backend, BackendOptions } from "../../contract/backend.js";
import { pipeline } from "../../contract/pipeline.js";
import { decodeKey, encodeKey } from "../../layout/key-encoding.js";
import { hasExpired, liveValue, timeLeft } from "../../layout/live-value.js";
import type { ZookeeperClient } from "./calls.js";
import { BUCKET, checkRoot, entryData, znodePath } from "./layout.js";
import { Znodes } from "./nodes.js";

interface ZookeeperOptions {
  /** The node that holds the entries, made on the first write. `/keyschema` by default. */
  root?: string | undefined;
}

// Half of the 1,000 open requests past which a server throttles all its clients.
const PIPELINE = { maxCount: 500 };
const BUCKETS_AT_ONCE = { maxCount: 16 };

/**
 * Keeps entries in ZooKeeper under `root`, each with its exact expiry; `sweep` removes the expired
 * ones. It takes a node-zookeeper-client client, and neither connects nor closes it.
 *
 * @example
 * ```ts no-run
 * import { zookeeperBackend } from "keyschema/backends/zookeeper";
 * import { createStore } from "keyschema/store";
 * import { createClient } from "node-zookeeper-client";
 *
 * const client = createClient("localhost:2181");
 * client.connect();
 * const store = createStore({ backend: zookeeperBackend(client, { root: "/app/cache" }) });
 * await store.set("greeting", "hello", { ttl: "10m" });
 * ```
 */
export function zookeeperBackend(
  client: ZookeeperClient,
  settings: ZookeeperOptions = {},
): Required<Omit<Backend, "close">> {
  if (typeof client?.getChildren !== "function" || typeof client.transaction !== "function") {
    throw new TypeError("zookeeperBackend takes a node-zookeeper-client client");
  }
  warnOfUnknownOptions("zookeeperBackend", settings, ["root"]);
  const { root = "/keyschema" } = settings;
  checkRoot(root);
  const nodes = new Znodes(client);
  const pathOf = (key: string): string => znodePath(root, key);

  async function read(key: string, options?: BackendOptions): Promise<Buffer | undefined> {
    options?.signal?.throwIfAborted();
    return (await nodes.read(pathOf(key)))?.data;
  }

  /** The keys under `prefix` that have expired, or that have not, a few buckets at a time. */
  async function* scan(prefix: string, expired: boolean, options?: BackendOptions): AsyncGenerator<string[]> {
    options?.signal?.throwIfAborted();
    const start = encodeKey(prefix);
    const buckets = (await nodes.children(root)).filter((name) => BUCKET.test(name));
    const select = async (name: string): Promise<string | undefined> => {
      const key = decodeKey(name);
      const node = key ? await nodes.read(pathOf(key)) : undefined;
      return node && hasExpired(node.data) === expired ? key : undefined;
    };
    for (const some of chunks(buckets, BUCKETS_AT_ONCE)) {
      const names = await pipeline(
        chunks(some, PIPELINE),
        (bucket) => nodes.children(`${root}/${bucket}`),
        options,
      );
      const matching = names.flat().filter((name) => name.startsWith(start));
      for (const chunk of chunks(matching, PIPELINE)) {
        yield (await pipeline(chunks(chunk, PIPELINE), select, options)).filter((key) => key !== undefined);
      }
    }
  }

  return {
    get: async (key, options) => liveValue(await read(key, options)),

    async set(key, value, options) {
      options?.signal?.throwIfAborted();
      await nodes.write(pathOf(key), entryData(value, options?.ttlMs));
    },

    async delete(key, options) {
      options?.signal?.throwIfAborted();
      await nodes.remove(pathOf(key));
    },

    async *list(prefix, options) {
      for await (const keys of scan(prefix, false, options)) yield* keys;
    },

    async getMany(keys, options) {
      const found = await pipeline(chunks(keys.map(pathOf), PIPELINE), (path) => nodes.read(path), options);
      return found.map((node) => liveValue(node?.data));
    },

    async setMany(entries, options) {
      // One write per key: creating a node takes more steps, so a later write could overtake it.
      const writes = new Map(entries.map(([key, value]) => [pathOf(key), entryData(value, options?.ttlMs)]));
      await pipeline(chunks(writes, PIPELINE), ([path, data]) => nodes.write(path, data), options);
    },

    async deleteMany(keys, options) {
      await pipeline(chunks(keys.map(pathOf), PIPELINE), (path) => nodes.remove(path), options);
    },

    ttl: async (key, options) => timeLeft(await read(key, options)),

    async sweep(options) {
      let count = 0;
      for await (const keys of scan("", true, options)) {
        const removed = await mapConcurrently(
          keys,
          (key) => nodes.removeIf(pathOf(key), hasExpired),
          options,
        );
        count += removed.filter(Boolean).length;
      }
      return count;
    },

    async health(options) {
      options?.signal?.throwIfAborted();
      await nodes.ping(root);
    },
  };
}
