import { type Duration, DURATION_ADVICE, parseDuration } from "../../../core/internal.js";
import { onAbort, type Signal } from "../../../support/abort.js";
import { mapConcurrently } from "../../../support/concurrently.js";
import { KeyQueue } from "../../../support/key-queue.js";
import { warnOfUnknownOptions } from "../../../support/options.js";
import type {
  Backend,
  BackendOptions,
  BackendWriteOptions,
  ClearingOptions,
} from "../../contract/backend.js";
import { deleteMany, getMany, setMany } from "../../contract/batches.js";
import { checkedReplies, checkedReply, type MaybeBytes } from "../../contract/replies.js";
import { isBackendTimeout, withTimeout } from "../../contract/timeout.js";
import { Suspects } from "./suspects.js";

interface TieredOptions {
  /** The longest that a faster tier keeps a value, such as `"10s"`. One minute by default. */
  fillTtl?: Duration | undefined;
  /** How long a call to any tier may take. A faster tier that takes longer is passed over. No limit by default. */
  timeout?: Duration | undefined;
}

type TierEntries = readonly (readonly [string, Uint8Array])[];

/** One read, on its way down the tiers. */
interface Reading {
  readonly options: BackendOptions | undefined;
  /** The tiers that have timed out, for which it does not wait again. */
  readonly hung: Set<Backend>;
}

/**
 * Puts faster backends in front of a durable one, which comes last. Writes go to all, the durable one
 * first. A read fills the faster tiers, provided that the tier it came from has `ttl` to say how long
 * the value lasts. Another process's write can go unseen for up to `fillTtl`.
 *
 * A fast tier that fails or outlasts `timeout` is passed over. A write rejects, though the durable tier
 * has it, only if a fast tier refuses both to take the new value and to drop the old.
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
export function tieredBackend(backends: readonly Backend[], settings: TieredOptions = {}): Backend {
  warnOfUnknownOptions("tieredBackend", settings, ["fillTtl", "timeout"]);
  const { fillTtl = "1m", timeout } = settings;
  const fillMs = checkDuration("fillTtl", fillTtl);
  const tiers = checkTiers(backends).map((tier) =>
    timeout === undefined ? tier : withTimeout(tier, checkDuration("timeout", timeout), distrust),
  );
  const durable = tiers.at(-1)!;
  const fastTiers = tiers.slice(0, -1);

  // Changes to a key take turns, so that every tier sees them in the same order.
  const queue = new KeyQueue();
  // A read holds a ticket for its key, and copies the value to faster tiers only if no write has taken it away.
  const tickets = new Map<string, object>();
  const staleKeys = new Suspects(fillMs);
  // For each fast tier, the prefixes that were cleared while it could not say which keys it held.
  const stalePrefixes = fastTiers.map(() => new Suspects(fillMs));

  /** Makes reads pass over the fast tiers' copies of these keys. */
  function distrust(keys: readonly string[]): void {
    for (const key of keys) {
      tickets.delete(key);
      staleKeys.add(key);
    }
  }

  /** An aborted task gives up its turn, so what it sends may land before or after the next one's. */
  function inTurn(keys: readonly string[], signal: Signal, task: () => Promise<void>): Promise<void> {
    async function guarded(): Promise<void> {
      signal?.throwIfAborted();
      const stopListening = signal && onAbort(signal, () => distrust(keys));
      try {
        await task();
      } finally {
        stopListening?.();
        if (signal?.aborted) distrust(keys);
      }
    }
    return queue.run(keys, guarded, signal);
  }

  /** Leaves each fast tier with the new values or with none. */
  async function updateFastTiers(keys: readonly string[], entries?: TierEntries, until = 0): Promise<void> {
    const failures: unknown[] = [];
    for (const tier of fastTiers.toReversed()) {
      try {
        if (entries && (await tryCopy(tier, entries, until))) continue;
        await (keys.length === 1 ? tier.delete(keys[0]!) : deleteMany(tier, keys));
      } catch (error) {
        failures.push(error);
      }
    }
    for (const key of keys) {
      tickets.delete(key);
      staleKeys.delete(key);
    }
    if (failures.length) distrust(keys);
    const refusals = failures.filter((failure) => !isBackendTimeout(failure));
    if (refusals.length) throw refusals[0];
  }

  function change(
    keys: readonly string[],
    entries: TierEntries | undefined,
    options: BackendWriteOptions | undefined,
    changeDurable: () => Promise<void>,
  ): Promise<void> {
    return inTurn(keys, options?.signal, async () => {
      const until = Date.now() + Math.min(options?.ttlMs ?? fillMs, fillMs);
      try {
        await changeDurable();
      } catch (error) {
        // It may have gone through all the same, or in part.
        await updateFastTiers(keys).catch(() => {});
        throw error;
      }
      // Stopping here would leave the tiers apart. After an abort a later write may have passed, so nothing is copied.
      await updateFastTiers(keys, options?.signal?.aborted ? undefined : entries, until);
    });
  }

  async function fill(
    level: number,
    key: string,
    value: Uint8Array,
    ticket: object,
    reading: Reading,
  ): Promise<void> {
    const { options, hung } = reading;
    const source = tiers[level]!;
    const targets = (): Backend[] => tiers.slice(0, level).filter((tier) => !hung.has(tier));
    const mayFill = (): boolean =>
      tickets.get(key) === ticket && !queue.isBusy(key) && !staleKeys.has(key) && targets().length > 0;
    if (!source.ttl || !mayFill()) return;
    const start = Date.now();
    const left = await source.ttl(key, options);
    // No TTL may also mean that the value has just expired, which only another read can tell.
    const current = left === undefined ? checkedReply(await source.get(key, options)) : value;
    if (!current || !mayFill()) return;
    const until = start + Math.min(left ?? fillMs, fillMs);
    await inTurn([key], options?.signal, async () => {
      for (const tier of targets().reverse())
        await tryCopy(tier, [[key, current]], until).catch(() => hung.add(tier));
    });
  }

  /** Reads from the tier at `level`, and from the slower ones what that one lacks. */
  async function read(level: number, keys: readonly string[], reading: Reading): Promise<MaybeBytes[]> {
    const values = await (level ? readAndFill(level, keys, reading) : readTier(level, keys, reading));
    if (level === fastTiers.length) return values;
    const missing = [...keys.keys()].filter((index) => !values[index]);
    if (!missing.length) return values;
    const rest = await read(
      level + 1,
      missing.map((index) => keys[index]!),
      reading,
    );
    missing.forEach((index, position) => (values[index] = rest[position]));
    return values;
  }

  async function readTier(
    level: number,
    keys: readonly string[],
    { options, hung }: Reading,
  ): Promise<MaybeBytes[]> {
    const tier = tiers[level]!;
    const prefixes = stalePrefixes[level];
    // Asked before the read, because a key may stop counting as stale while its old value is on its way.
    const stale =
      prefixes && !(staleKeys.isEmpty && prefixes.isEmpty)
        ? keys.map((key) => staleKeys.has(key) || prefixes.hasPrefixOf(key))
        : undefined;
    try {
      const replies =
        keys.length === 1 ? [await tier.get(keys[0]!, options)] : await getMany(tier, keys, options);
      const values = checkedReplies(replies, keys.length);
      return stale ? values.map((value, index) => (stale[index] ? undefined : value)) : values;
    } catch (error) {
      if (level === fastTiers.length || options?.signal?.aborted) throw error;
      if (isBackendTimeout(error)) hung.add(tier);
      return keys.map(() => undefined);
    }
  }

  async function readAndFill(
    level: number,
    keys: readonly string[],
    reading: Reading,
  ): Promise<MaybeBytes[]> {
    const held = new Map(keys.map((key) => [key, tickets.get(key) ?? {}]));
    for (const [key, ticket] of held) tickets.set(key, ticket);
    try {
      const values = await readTier(level, keys, reading);
      await mapConcurrently(
        [...new Map(keys.map((key, index) => [key, values[index]]))],
        async ([key, value]) => {
          // A failed copy to a faster tier does not fail the read.
          if (value) await fill(level, key, value, held.get(key)!, reading).catch(() => {});
        },
      );
      return values;
    } finally {
      for (const [key, ticket] of held) if (tickets.get(key) === ticket) tickets.delete(key);
    }
  }

  /** Another process may have deleted a key from the durable tier, and left this one's copy. */
  async function* listWithCopies(prefix: string, options: ClearingOptions): AsyncGenerator<string> {
    const copies = new Set<string>();
    for (const [level, tier] of fastTiers.entries()) {
      try {
        if (tier.list) for await (const key of tier.list(prefix, options)) copies.add(key);
        else stalePrefixes[level]!.add(prefix);
      } catch {
        stalePrefixes[level]!.add(prefix);
      }
    }
    for await (const key of durable.list!(prefix, options)) {
      copies.delete(key);
      yield key;
    }
    yield* copies;
  }

  const tiered: Backend = {
    get: async (key, options) => (await read(0, [key], { options, hung: new Set() }))[0],
    getMany: (keys, options) => read(0, keys, { options, hung: new Set() }),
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
  if (durable.list) {
    tiered.list = (prefix, options?: ClearingOptions) =>
      options?.includesCopies ? listWithCopies(prefix, options) : durable.list!(prefix, options);
  }
  if (durable.ttl) tiered.ttl = durable.ttl.bind(durable);
  return tiered;
}

/** Whether the tier now holds the entries, which expire there at `until`. Only a timeout rejects. */
async function tryCopy(tier: Backend, entries: TierEntries, until: number): Promise<boolean> {
  const ttlMs = Math.floor(until - Date.now());
  if (ttlMs < 1) return false;
  try {
    await (entries.length === 1 ? tier.set(...entries[0]!, { ttlMs }) : setMany(tier, entries, { ttlMs }));
    return true;
  } catch (error) {
    if (isBackendTimeout(error)) throw error;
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

function checkDuration(name: string, duration: unknown): number {
  const milliseconds = parseDuration(duration);
  if (!milliseconds) throw new TypeError(`${name} must be ${DURATION_ADVICE}, but is ${String(duration)}.`);
  return milliseconds;
}
