import { type Duration, DURATION_ADVICE, parseDuration } from "../../core/internal.js";
import { mapConcurrently } from "../../support/concurrently.js";
import { KeyQueue } from "../../support/key-queue.js";
import type { Backend, BackendOptions, BackendWriteOptions } from "../contract/backend.js";
import { deleteMany, getMany, setMany } from "../contract/batches.js";

interface TieredOptions {
  /** The longest that a faster tier keeps a value, such as `"10s"`. One minute by default. */
  fillTtl?: Duration | undefined;
}

type TierEntries = readonly (readonly [string, Uint8Array])[];
type MaybeBytes = Uint8Array | undefined;

/**
 * Puts faster backends in front of a durable one, which comes last. Writes go to all, the durable one
 * first. A read fills the faster tiers, provided that the tier it came from has `ttl` to say how long
 * the value lasts. Another process's write can go unseen for up to `fillTtl`.
 *
 * A fast tier that fails is passed over. A write rejects, though the durable tier has it, only if a
 * fast tier could neither take the new value nor drop the old.
 *
 * @example
 * ```ts
 * import { memoryBackend } from "keyschema/backends/memory";
 * import { tieredBackend } from "keyschema/backends/tiered";
 * import { createStore } from "keyschema/store";
 *
 * const durable = memoryBackend();
 * const backend = tieredBackend([memoryBackend({ maxEntries: 1000 }), durable], { fillTtl: "10s" });
 * await createStore({ backend }).set("a", 1);
 * await createStore({ backend: durable }).get("a"); // 1
 * ```
 */
export function tieredBackend(backends: readonly Backend[], { fillTtl = "1m" }: TieredOptions = {}): Backend {
  const tiers = checkTiers(backends);
  const fillMs = checkFillTtl(fillTtl);
  const durable = tiers.at(-1)!;
  const fastTiers = tiers.slice(0, -1);

  // Changes to a key take turns, so that every tier sees them in the same order.
  const queue = new KeyQueue();
  // A read holds a ticket for its key, and copies the value to faster tiers only if no write has taken it away.
  const tickets = new Map<string, object>();
  // Keys whose old value a fast tier failed to drop, and when it will have expired there. Oldest first.
  const staleUntil = new Map<string, number>();

  function isStale(key: string): boolean {
    for (const [oldest, until] of staleUntil) {
      if (until > Date.now()) break;
      staleUntil.delete(oldest);
    }
    return staleUntil.has(key);
  }

  /** Leaves each fast tier with the new values or with none. */
  async function updateFastTiers(keys: readonly string[], entries?: TierEntries, until = 0): Promise<void> {
    const failures: unknown[] = [];
    for (const tier of fastTiers.toReversed()) {
      if (entries && (await tryCopy(tier, entries, until))) continue;
      try {
        await (keys.length === 1 ? tier.delete(keys[0]!) : deleteMany(tier, keys));
      } catch (error) {
        failures.push(error);
      }
    }
    for (const key of keys) {
      tickets.delete(key);
      if (isStale(key)) staleUntil.delete(key);
      if (failures.length) staleUntil.set(key, Date.now() + fillMs);
    }
    if (failures.length) throw failures[0];
  }

  function change(
    keys: readonly string[],
    entries: TierEntries | undefined,
    options: BackendWriteOptions | undefined,
    changeDurable: () => Promise<void>,
  ): Promise<void> {
    return queue.run(keys, async () => {
      options?.signal?.throwIfAborted();
      const until = Date.now() + Math.min(options?.ttlMs ?? fillMs, fillMs);
      try {
        await changeDurable();
      } catch (error) {
        // It may have gone through all the same, or in part.
        await updateFastTiers(keys).catch(() => {});
        throw error;
      }
      // Past this point an abort would leave the tiers apart, so the signal is not passed on.
      await updateFastTiers(keys, entries, until);
    });
  }

  async function fill(
    level: number,
    key: string,
    value: Uint8Array,
    ticket: object,
    options?: BackendOptions,
  ): Promise<void> {
    const source = tiers[level]!;
    const mayFill = (): boolean => tickets.get(key) === ticket && !queue.isBusy(key) && !isStale(key);
    if (!source.ttl || !mayFill()) return;
    const start = Date.now();
    const left = await source.ttl(key, options);
    // No TTL may also mean that the value has just expired, which only another read can tell.
    const current = left === undefined ? await source.get(key, options) : value;
    if (!current || !mayFill()) return;
    const until = start + Math.min(left ?? fillMs, fillMs);
    await queue.run([key], async () => {
      for (const tier of tiers.slice(0, level).reverse()) await tryCopy(tier, [[key, current]], until);
    });
  }

  /** Reads from the tier at `level`, and from the slower ones what that one lacks. */
  async function read(
    level: number,
    keys: readonly string[],
    options?: BackendOptions,
  ): Promise<MaybeBytes[]> {
    const values = await (level ? readAndFill(level, keys, options) : readTier(level, keys, options));
    if (level === fastTiers.length) return values;
    const missing = [...keys.keys()].filter((index) => !values[index]);
    if (!missing.length) return values;
    const rest = await read(
      level + 1,
      missing.map((index) => keys[index]!),
      options,
    );
    missing.forEach((index, position) => (values[index] = rest[position]));
    return values;
  }

  async function readTier(
    level: number,
    keys: readonly string[],
    options?: BackendOptions,
  ): Promise<MaybeBytes[]> {
    const tier = tiers[level]!;
    const isFast = level < fastTiers.length;
    // Asked before the read, because a key may stop counting as stale while its old value is on its way.
    const stale = isFast && staleUntil.size ? keys.map(isStale) : undefined;
    try {
      const values =
        keys.length === 1 ? [await tier.get(keys[0]!, options)] : await getMany(tier, keys, options);
      return stale ? values.map((value, index) => (stale[index] ? undefined : value)) : values;
    } catch (error) {
      if (!isFast || options?.signal?.aborted) throw error;
      return keys.map(() => undefined);
    }
  }

  async function readAndFill(
    level: number,
    keys: readonly string[],
    options?: BackendOptions,
  ): Promise<MaybeBytes[]> {
    const held = new Map(keys.map((key) => [key, tickets.get(key) ?? {}]));
    for (const [key, ticket] of held) tickets.set(key, ticket);
    try {
      const values = await readTier(level, keys, options);
      await mapConcurrently(
        [...new Map(keys.map((key, index) => [key, values[index]]))],
        async ([key, value]) => {
          // A failed copy to a faster tier does not fail the read.
          if (value) await fill(level, key, value, held.get(key)!, options).catch(() => {});
        },
      );
      return values;
    } finally {
      for (const [key, ticket] of held) if (tickets.get(key) === ticket) tickets.delete(key);
    }
  }

  const tiered: Backend = {
    get: async (key, options) => (await read(0, [key], options))[0],
    getMany: (keys, options) => read(0, keys, options),
    set: (key, value, options) =>
      change([key], [[key, value]], options, () => durable.set(key, value, options)),
    setMany(entries, options) {
      const keys = entries.map(([key]) => key);
      return change(keys, entries, options, () => setMany(durable, entries, options));
    },
    delete: (key, options) => change([key], undefined, options, () => durable.delete(key, options)),
    deleteMany: (keys, options) => change(keys, undefined, options, () => deleteMany(durable, keys, options)),
    // The faster tiers hold only copies, so they do not count.
    sweep: async (options) => (await onEvery(tiers, (tier) => tier.sweep?.(options))).at(-1) ?? 0,
    health: async (options) => void (await onEvery(tiers, (tier) => tier.health?.(options))),
    close: async () => void (await onEvery(tiers, (tier) => tier.close?.())),
  };
  if (durable.list) tiered.list = durable.list.bind(durable);
  if (durable.ttl) tiered.ttl = durable.ttl.bind(durable);
  return tiered;
}

/** Whether the tier now holds the entries, which expire there at `until`. */
async function tryCopy(tier: Backend, entries: TierEntries, until: number): Promise<boolean> {
  const ttlMs = Math.floor(until - Date.now());
  if (ttlMs < 1) return false;
  try {
    await (entries.length === 1 ? tier.set(...entries[0]!, { ttlMs }) : setMany(tier, entries, { ttlMs }));
    return true;
  } catch {
    return false;
  }
}

/** One tier's failure does not cut the others short. */
async function onEvery<Result>(
  tiers: readonly Backend[],
  call: (tier: Backend) => Promise<Result> | undefined,
): Promise<(Result | undefined)[]> {
  const calls = tiers.map(async (tier) => call(tier));
  await Promise.allSettled(calls);
  return Promise.all(calls);
}

function checkTiers(tiers: unknown): Backend[] {
  if (!Array.isArray(tiers) || tiers.length < 2) {
    throw new TypeError("tieredBackend needs an array of at least two backends, the fastest first.");
  }
  return Array.from(tiers, (tier: Backend | undefined, index) => {
    const missing = (["get", "set", "delete"] as const).find((name) => typeof tier?.[name] !== "function");
    if (missing)
      throw new TypeError(`The tier at index ${index} is not a backend: it has no ${missing} method.`);
    return tier!;
  });
}

function checkFillTtl(fillTtl: unknown): number {
  const milliseconds = parseDuration(fillTtl);
  if (!milliseconds) throw new TypeError(`fillTtl must be ${DURATION_ADVICE}, but is ${String(fillTtl)}.`);
  return milliseconds;
}
