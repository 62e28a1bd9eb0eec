import { typeName } from "../core/internal.js";
import { copyBytes } from "../support/bytes.js";
import type { Call, LoadSettings } from "./call.js";
import { StoreError } from "./contract/errors.js";
import type { MaybeBytes } from "./contract/replies.js";
import type { Hooks, KeyWithBytes } from "./hooks.js";
import type { Entry } from "./jitter.js";
import { callLoader, type Flight, type Load, type Loads, type Outcome } from "./loads.js";
import type { OrderedBackend } from "./ordered-backend.js";
import type { Pending } from "./pending.js";
import { isThenable, mapEventually, type ValueCodec } from "./value-codec.js";

/** What one call of `getOrSet` or `getOrSetMany` brings besides its keys. */
export interface LoadRequest {
  readonly settings: LoadSettings;
  readonly isBatch: boolean;
  readonly codec: ValueCodec;
  /** Gives an array with a value for each key. */
  readonly load: (keys: string[]) => unknown;
}

interface Parts {
  readonly backend: OrderedBackend;
  readonly loads: Loads;
  readonly hooks: Hooks;
  readonly pending: Pending;
  readonly isClosed: () => boolean;
  readonly failOpen: boolean;
  readonly loadTimeoutMs: number | undefined;
}

/** Reads keys, loads those that are missing, and stores them. A loader holds up neither a key nor `close`. */
export class ReadThrough {
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** The values of the keys, in their order. */
  async get(keys: readonly string[], request: LoadRequest, call: Call, mayShare = true): Promise<unknown[]> {
    if (!keys.length) return [];
    const { loads: registry, pending } = this.#parts;
    const distinct = keys.length === 1 ? keys : [...new Set(keys)];
    const { loads, flight } = registry.join(distinct, call.signal, mayShare);
    const waiting = registry.wait(loads, flight, call.signal, request.settings.timeoutMs);
    // No caller's signal reaches the shared work.
    const shared = call.signal ? { ...call, signal: flight.controller?.signal } : call;
    if (flight.loads.length) void this.#fly(flight, request, shared);
    await waiting;

    const byKey = distinct.length < keys.length && new Map(loads.map((load) => [load.key, load]));
    const asked = byKey ? keys.map((key) => byKey.get(key)!) : loads;
    const values = await pending.track(this.#deliver(asked, loads, flight, request, call));
    if (!values.includes(UNREADABLE)) return values;
    const unreadable = keys.filter((_, index) => values[index] === UNREADABLE);
    const reloaded = (await this.get(unreadable, request, call, false)).values();
    return values.map((value) => (value === UNREADABLE ? reloaded.next().value : value));
  }

  /** Decodes for one caller, so that none sees another's changes to a value, and tells the hooks. */
  async #deliver(
    asked: Load[],
    loads: Load[],
    own: Flight,
    request: LoadRequest,
    call: Call,
  ): Promise<unknown[]> {
    const { hooks, failOpen } = this.#parts;
    const { fromBytes } = request.codec;
    const hasRepeats = asked.length > loads.length;
    const values = await mapEventually(asked, ({ flight, outcome, isShared }) => {
      const { bytes, decoded } = outcome!;
      if (flight === own && decoded !== undefined && !hasRepeats) return decoded;
      if (!bytes) return undefined;
      const decode = (): unknown => fromBytes(isShared || hasRepeats ? copyBytes(bytes) : bytes);
      // The starter may have come from a collection with another validator.
      return failOpen && flight !== own ? orElse(decode, () => UNREADABLE) : decode();
    });
    if (hooks.isEmpty) return values;

    const delivered = [...new Set(asked.filter((_, index) => values[index] !== UNREADABLE))];
    const withBytes = ({ key, outcome }: Load): KeyWithBytes => [key, outcome!.bytes];
    const hits = delivered.filter(({ outcome }) => outcome!.source === "backend");
    const misses = delivered.filter(({ outcome }) => outcome!.source !== "backend");
    const stored = own.loads.filter(({ outcome }) => outcome!.source === "loader, stored");
    await hooks.emit("hit", hits.map(withBytes), call);
    await hooks.emit(
      "miss",
      misses.map(({ key }) => [key]),
      call,
    );
    await hooks.emit(request.isBatch ? "batchSet" : "set", stored.map(withBytes), call);
    return values;
  }

  /** Ends every load of the flight, one way or the other. It never rejects. */
  async #fly(flight: Flight, request: LoadRequest, call: Call): Promise<void> {
    const { loads, pending, loadTimeoutMs } = this.#parts;
    try {
      const missing = await pending.track(this.#finishHits(flight.loads, request, call));
      if (!missing.length) return;
      const loader = (): unknown => request.load(missing.map(({ key }) => key));
      const values = await callLoader(flight, loader, request.settings.timeoutMs ?? loadTimeoutMs);
      // A slow load is stored though its callers have left, or it might never be.
      const writing = call.signal?.aborted ? { ...call, signal: undefined } : call;
      await pending.track(this.#finishMisses(missing, checkLoaded(values, missing.length), request, writing));
    } catch (error) {
      loads.fail(flight, error);
    }
  }

  /** Reads the keys, and gives the loads that need the loader. */
  async #finishHits(all: readonly Load[], { isBatch, codec }: LoadRequest, call: Call): Promise<Load[]> {
    const { backend, loads, hooks, failOpen } = this.#parts;
    const keys = all.map(({ key }) => key);
    let found: MaybeBytes[] = [];
    try {
      found = isBatch
        ? await backend.getMany(keys, call)
        : await backend.get(keys[0]!, call, (bytes) => [bytes]);
    } catch (error) {
      if (!failOpen || call.signal?.aborted) throw error;
      hooks.reportFailure(
        error,
        "miss",
        keys.map((key) => [key]),
        call,
      );
    }
    const tryDecoding = (index: number): unknown => {
      const bytes = found[index];
      return (
        bytes &&
        orElse(
          () => codec.fromBytes(copyBytes(bytes)),
          (error) => {
            found[index] = undefined;
            hooks.reportFailure(error, "miss", [[keys[index]!]], call);
          },
        )
      );
    };
    const decoded = failOpen ? await mapEventually([...keys.keys()], tryDecoding) : [];
    all.forEach((load, index) => {
      const bytes = found[index];
      if (bytes) loads.finish(load, { bytes, source: "backend", decoded: decoded[index] });
    });
    return all.filter((load) => !load.isOver);
  }

  async #finishMisses(missing: Load[], values: unknown[], request: LoadRequest, call: Call): Promise<void> {
    const { loads, isClosed } = this.#parts;
    const encoded = await mapEventually(values, (value) =>
      value === undefined ? undefined : request.codec.toBytes(value),
    );
    const entries = missing.map(({ key }, index): Entry | undefined => {
      const bytes = encoded[index];
      return bytes && { key, bytes, ttlMs: request.settings.ttlOf?.(values[index]) ?? call.ttlMs };
    });
    // Nothing is awaited between this check and taking the keys' turn, so no write can come between.
    const writes = entries.filter(
      (entry, index): entry is Entry => !isClosed() && loads.claimWrite(missing[index]!) && !!entry,
    );
    const stored = new Set(writes.length && (await this.#store(writes, request, call)) ? writes : []);
    entries.forEach((entry, index) => {
      const source: Outcome["source"] = entry && stored.has(entry) ? "loader, stored" : "loader";
      loads.finish(missing[index]!, { bytes: entry?.bytes, source });
    });
  }

  async #store(entries: Entry[], { isBatch }: LoadRequest, call: Call): Promise<boolean> {
    const { backend, hooks, failOpen } = this.#parts;
    const keys = entries.map(({ key }) => key);
    try {
      if (isBatch) await backend.setMany(keys, Promise.resolve(entries), call);
      else await backend.set(keys[0]!, entries[0]!, call);
      return true;
    } catch (error) {
      if (!failOpen || call.signal?.aborted) throw error;
      const failed = entries.map(({ key, bytes }): KeyWithBytes => [key, bytes]);
      hooks.reportFailure(error, isBatch ? "batchSet" : "set", failed, call);
      return false;
    }
  }
}

/** Stands for a shared value that this caller's validator refuses. */
const UNREADABLE = Symbol("unreadable");

/** What `work` gives, at once or later, or else what `recover` makes of its failure. */
function orElse(work: () => unknown, recover: (error: unknown) => unknown): unknown {
  try {
    const result = work();
    return isThenable(result) ? result.then(undefined, recover) : result;
  } catch (error) {
    return recover(error);
  }
}

function checkLoaded(values: unknown, count: number): unknown[] {
  if (Array.isArray(values) && values.length === count) return Array.from(values as unknown[]);
  const given = Array.isArray(values) ? `an array of ${values.length}` : `this ${typeName(values)}`;
  throw new StoreError(
    "invalid_value",
    `load must give an array with one result for each of its ${count} values, in their order, not ${given}`,
  );
}
