/* eslint-disable @typescript-eslint/require-await -- Nothing here waits, but a failure must reject. */
import { copyBytes } from "../../../support/bytes.js";
import { warnOfUnknownOptions } from "../../../support/options.js";
import type { Backend } from "../../contract/backend.js";
import { type Linked, Recency } from "./recency.js";

interface MemoryOptions {
  /** Past this many entries, the least recently used goes. There is no limit by default. */
  maxEntries?: number | undefined;
}

interface MemoryEntry extends Linked<MemoryEntry> {
  key: string;
  value: Uint8Array;
  expiresAt: number | undefined;
  /** Rises in the order of the map, so that a listing can tell where it began. */
  serial: number;
}

// More than the one entry that a write adds, so that reclaiming outruns writing.
const CHECKS_PER_WRITE = 3;

const hasExpired = ({ expiresAt }: MemoryEntry): boolean =>
  expiresAt !== undefined && expiresAt <= Date.now();

/**
 * Keeps entries in this process. It starts no timer: later writes reclaim what has expired.
 *
 * @example
 * ```ts
 * import { memoryBackend } from "keyschema/backends/memory";
 * import { createStore } from "keyschema/store";
 *
 * const store = createStore({ backend: memoryBackend({ maxEntries: 1 }) });
 * await store.set("a", 1);
 * await store.set("b", 2);
 * await store.has("a"); // false
 * ```
 */
export function memoryBackend(settings: MemoryOptions = {}): Required<Omit<Backend, "health" | "close">> {
  warnOfUnknownOptions("memoryBackend", settings, ["maxEntries"]);
  const { maxEntries = Infinity } = settings;
  if (maxEntries !== Infinity && !(Number.isInteger(maxEntries) && maxEntries > 0)) {
    throw new TypeError(`maxEntries must be a whole number, at least 1, but is ${String(maxEntries)}.`);
  }
  const entries = new Map<string, MemoryEntry>();
  const recency = maxEntries === Infinity ? undefined : new Recency<MemoryEntry>();
  const expiring = new Set<MemoryEntry>();
  let cursor: Iterator<MemoryEntry, undefined> | undefined;
  let nextSerial = 0;

  function remove(entry: MemoryEntry | undefined): void {
    if (!entry) return;
    entries.delete(entry.key);
    expiring.delete(entry);
    recency?.remove(entry);
  }

  function reclaimSome(now: number): void {
    cursor ??= expiring.values();
    for (let checks = 0; cursor && checks < CHECKS_PER_WRITE; checks++) {
      const entry = cursor.next().value;
      if (!entry) cursor = undefined;
      else if (entry.expiresAt! <= now) remove(entry);
    }
  }

  function read(key: string): Uint8Array | undefined {
    const entry = entries.get(key);
    if (!entry || hasExpired(entry)) return void remove(entry);
    recency?.touch(entry);
    return copyBytes(entry.value);
  }

  function write(key: string, value: Uint8Array, ttlMs: number | undefined): void {
    let entry = entries.get(key);
    if (!entry) {
      // Not `value.slice()`, which shares memory when the value is a Buffer.
      const copy = new Uint8Array(value);
      const serial = nextSerial++;
      entry = { key, value: copy, expiresAt: undefined, serial, older: undefined, newer: undefined };
      entries.set(key, entry);
    } else if (entry.value.length === value.length) entry.value.set(value);
    else entry.value = new Uint8Array(value);
    recency?.touch(entry);

    if (ttlMs !== undefined) expiring.add(entry);
    else if (entry.expiresAt !== undefined) expiring.delete(entry);
    const now = expiring.size ? Date.now() : 0;
    entry.expiresAt = ttlMs === undefined ? undefined : now + ttlMs;
    if (expiring.size) reclaimSome(now);
    if (entries.size > maxEntries) remove(recency?.oldest);
  }

  return {
    get: async (key) => read(key),
    set: async (key, value, options) => write(key, value, options?.ttlMs),
    delete: async (key) => remove(entries.get(key)),
    getMany: async (keys) => keys.map(read),
    async setMany(batch, options) {
      for (const [key, value] of batch) write(key, value, options?.ttlMs);
    },
    async deleteMany(keys) {
      for (const key of keys) remove(entries.get(key));
    },
    async *list(prefix) {
      // Stopping here keeps a key that is deleted and written again from coming twice.
      const end = nextSerial;
      for (const entry of entries.values()) {
        if (entry.serial >= end) return;
        if (entry.key.startsWith(prefix) && !hasExpired(entry)) yield entry.key;
      }
    },
    async ttl(key) {
      const left = (entries.get(key)?.expiresAt ?? 0) - Date.now();
      return left > 0 ? left : undefined;
    },
    async sweep() {
      const before = entries.size;
      for (const entry of expiring) if (hasExpired(entry)) remove(entry);
      return before - entries.size;
    },
  };
}
