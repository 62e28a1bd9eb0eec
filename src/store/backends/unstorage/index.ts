import type { Signal } from "../../../support/abort.js";
import { chunks } from "../../../support/chunks.js";
import { mapConcurrently } from "../../../support/concurrently.js";
import { KeyQueue } from "../../../support/key-queue.js";
import { warnOfUnknownOptions } from "../../../support/options.js";
import type { Backend, BackendOptions } from "../../contract/backend.js";
import { StoreError } from "../../contract/errors.js";
import { wrap } from "../../layout/envelope.js";
import { decodeKey, encodeKey } from "../../layout/key-encoding.js";
import { hasExpired, liveValue, timeLeft } from "../../layout/live-value.js";
import {
  callDriver,
  fromText,
  isWhole,
  toText,
  writesInPlace,
  writeOptions,
  type UnstorageDriver,
} from "./driver.js";
import { allNames } from "./listing.js";

interface UnstorageOptions {
  /**
   * For a driver that reports a failed read as a miss: a miss counts only if a marker entry can be
   * read. On by default for the Azure drivers that do so.
   */
  confirmMisses?: boolean | undefined;
}

const HIDES_ERRORS = /^azure-(app-configuration|key-vault|storage-blob|storage-table)$/;
// No key encodes to this, so it is never listed.
const MARKER = "keyschema~marker";
const CHUNK = { maxCount: 100 };

// Drivers have no conditional delete, and some no atomic write, so work on one key takes turns.
const queues = new WeakMap<UnstorageDriver, KeyQueue>();

const isMissing = (stored: unknown): boolean => stored === null || stored === undefined;
const isStale = (stored: unknown): boolean => isWhole(stored) && hasExpired(fromText(stored));

/**
 * Keeps entries in an unstorage driver, which it never disposes of. Keys are encoded so that the
 * driver cannot merge them, and TTLs work whether or not it has any.
 *
 * @example
 * ```ts
 * import { unstorageBackend } from "keyschema/backends/unstorage";
 * import { createStore } from "keyschema/store";
 * import memoryDriver from "unstorage/drivers/memory";
 *
 * const store = createStore({ backend: unstorageBackend(memoryDriver()) });
 * await store.set("greeting", "hello", { ttl: "10m" });
 * await store.get("greeting"); // "hello"
 * ```
 */
export function unstorageBackend(
  driver: UnstorageDriver & { getMount?: never },
  settings: UnstorageOptions = {},
): Required<Omit<Backend, "deleteMany" | "close">> {
  if (typeof driver?.getKeys !== "function" || driver.getMount)
    throw new TypeError("unstorageBackend takes a driver, such as storage.getMount().driver");
  warnOfUnknownOptions("unstorageBackend", settings, ["confirmMisses"]);
  const { confirmMisses = HIDES_ERRORS.test(driver.name ?? "") } = settings;
  const { cluster, readOnly } = Object(driver.options) as { cluster?: unknown; readOnly?: unknown };
  const queue = queues.get(driver) ?? new KeyQueue();
  queues.set(driver, queue);

  const getItem = (name: string): Promise<unknown> => callDriver(() => driver.getItem(name, {}));

  function checkWritable(): void {
    if (readOnly || !driver.setItem || !driver.removeItem)
      throw new StoreError("unsupported", "The unstorage driver is read-only");
  }

  async function change(names: string[], signal: Signal, call: () => unknown): Promise<void> {
    checkWritable();
    await queue.run(
      names,
      (turn) => {
        if (writesInPlace(driver)) turn.keep();
        return callDriver(call);
      },
      signal,
    );
  }

  function deleteIfStale(name: string, signal: Signal): Promise<boolean> {
    checkWritable();
    return queue.run(
      [name],
      async (turn) => {
        // It may have been written since the scan read it.
        if (!isStale(await getItem(name))) return false;
        // A delete that landed late would remove a write that had succeeded.
        turn.keep();
        await callDriver(() => driver.removeItem!(name, {}));
        return true;
      },
      signal,
    );
  }

  async function checkReads(signal: Signal): Promise<void> {
    if (!isMissing(await getItem(MARKER)) || !confirmMisses) return;
    await change([MARKER], signal, () => driver.setItem!(MARKER, "marker", writeOptions(driver)));
    if (isMissing(await getItem(MARKER))) throw new Error("the driver does not read back what it wrote");
  }

  async function read(name: string, signal: Signal): Promise<unknown> {
    let stored = await getItem(name);
    if (isMissing(stored) && confirmMisses) {
      await checkReads(signal);
      stored = await getItem(name);
    }
    // It may have been read in the middle of a write.
    if (!isMissing(stored) && !isWhole(stored)) return queue.run([name], () => getItem(name), signal);
    return stored;
  }

  async function readMany(names: string[], options?: BackendOptions): Promise<unknown[]> {
    // The Redis driver's MGET fails across a cluster's slots.
    if (!driver.getItems || cluster || confirmMisses)
      return mapConcurrently(names, (name) => read(name, options?.signal), options);
    const values: unknown[] = [];
    for (const chunk of chunks(names, CHUNK)) {
      options?.signal?.throwIfAborted();
      const request = chunk.map((key) => ({ key }));
      const items = (await driver.getItems(request, {})) as { key: string; value: unknown }[];
      const found = new Map(items.map(({ key, value }) => [key, value]));
      for (const name of chunk) {
        const stored = found.get(name);
        values.push(stored === null || isWhole(stored) ? stored : await read(name, options?.signal));
      }
    }
    return values;
  }

  async function* scan(prefix: string, options?: BackendOptions): AsyncIterable<[string, unknown]> {
    options?.signal?.throwIfAborted();
    const start = encodeKey(prefix);
    const names = (await allNames(driver)).filter((name) => name.startsWith(start) && decodeKey(name));
    for (const chunk of chunks(names, CHUNK)) {
      const values = await readMany(chunk, options);
      for (const [index, name] of chunk.entries()) yield [name, values[index]];
    }
  }

  return {
    async get(key, options) {
      options?.signal?.throwIfAborted();
      return liveValue(fromText(await read(encodeKey(key), options?.signal)));
    },

    async set(key, value, options) {
      options?.signal?.throwIfAborted();
      const name = encodeKey(key);
      const text = toText(wrap(value, options?.ttlMs));
      await change([name], options?.signal, () =>
        driver.setItem!(name, text, writeOptions(driver, options?.ttlMs)),
      );
    },

    async delete(key, options) {
      options?.signal?.throwIfAborted();
      const name = encodeKey(key);
      await change([name], options?.signal, () => driver.removeItem!(name, {}));
    },

    async *list(prefix, options) {
      for await (const [name, stored] of scan(prefix, options)) {
        if (!isMissing(stored) && !isStale(stored)) yield decodeKey(name)!;
      }
    },

    async getMany(keys, options) {
      return (await readMany(keys.map(encodeKey), options)).map((stored) => liveValue(fromText(stored)));
    },

    async setMany(entries, options) {
      const common = writeOptions(driver, options?.ttlMs);
      const items = Array.from(new Map(entries), ([key, value]) => ({
        key: encodeKey(key),
        value: toText(wrap(value, options?.ttlMs)),
        options: common,
      }));
      for (const chunk of chunks(items, CHUNK)) {
        options?.signal?.throwIfAborted();
        const names = chunk.map(({ key }) => key);
        await change(names, options?.signal, async () => {
          if (driver.setItems) return driver.setItems(chunk, common);
          const writes = chunk.map(({ key, value }) => callDriver(() => driver.setItem!(key, value, common)));
          // The keys stay held until every write has ended, even after a failure.
          await Promise.allSettled(writes);
          return Promise.all(writes);
        });
      }
    },

    async ttl(key, options) {
      options?.signal?.throwIfAborted();
      return timeLeft(fromText(await read(encodeKey(key), options?.signal)));
    },

    async sweep(options) {
      let count = 0;
      for await (const [name, stored] of scan("", options)) {
        if (!isStale(stored)) continue;
        options?.signal?.throwIfAborted();
        if (await deleteIfStale(name, options?.signal)) count++;
      }
      return count;
    },

    async health(options) {
      options?.signal?.throwIfAborted();
      await checkReads(options?.signal);
    },
  };
}
