import { abortable, abortableItems } from "../support/abort.js";
import { BackendCalls } from "./backend-calls.js";
import { type Call, type CallDefaults, createCall, type WriteOptions } from "./call.js";
import type { ClearingOptions } from "./contract/backend.js";
import { StoreError } from "./contract/errors.js";
import type { MaybeBytes } from "./contract/replies.js";
import type { EventType } from "./hook-options.js";
import type { Hooks, KeyWithBytes } from "./hooks.js";
import type { Entry } from "./jitter.js";
import { Loads } from "./loads.js";
import { OrderedBackend } from "./ordered-backend.js";
import { Pending } from "./pending.js";
import { type LoadRequest, ReadThrough } from "./read-through.js";
import type { StoreSettings } from "./settings.js";
import { isThenable, mapEventually, type ValueCodec } from "./value-codec.js";

// Hooks may use a store that is closing, and start others. Without a limit, steady writes would keep it open.
const CLOSING_ROUNDS = 16;

const withBytes = ({ key, bytes }: Entry): KeyWithBytes => [key, bytes];

/**
 * The operations that a store and its collections share, on keys that are already checked.
 * Each takes its keys' turn before its first `await`, which is what keeps calls in order.
 */
export class Engine {
  readonly #backend: BackendCalls;
  readonly #ordered: OrderedBackend;
  readonly #hooks: Hooks;
  readonly #loads = new Loads();
  readonly #pending = new Pending();
  readonly #readThrough: ReadThrough;
  #state: "open" | "closing" | "closed" = "open";
  #closing: Promise<void> | undefined;

  constructor({ backend, prefix, jitter, failOpen, loadTimeoutMs }: StoreSettings, hooks: Hooks) {
    this.#backend = new BackendCalls(backend, prefix, jitter);
    this.#ordered = new OrderedBackend(this.#backend);
    this.#hooks = hooks;
    this.#readThrough = new ReadThrough({
      backend: this.#ordered,
      loads: this.#loads,
      hooks,
      pending: this.#pending,
      isClosed: () => this.#state === "closed",
      failOpen,
      loadTimeoutMs,
    });
  }

  /** Runs one operation: a bad argument becomes a rejection, an abort ends the wait, and `close` waits for it. */
  run<Result>(
    options: WriteOptions | undefined,
    defaults: CallDefaults,
    work: (call: Call) => Promise<Result>,
  ): Promise<Result> {
    try {
      const call = this.begin(options, defaults);
      return this.#pending.track(abortable(work(call), call.signal));
    } catch (error) {
      // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- an abort's reason can be anything
      return Promise.reject(error);
    }
  }

  /** As `run`, for an operation that yields. `close` does not wait for it. */
  async *iterate<Item>(
    options: WriteOptions | undefined,
    defaults: CallDefaults,
    work: (call: Call) => AsyncIterable<Item>,
  ): AsyncGenerator<Item> {
    const call = this.begin(options, defaults);
    yield* call.signal ? abortableItems(work(call), call.signal) : work(call);
  }

  /** Accepts an operation, or throws. */
  begin(options: WriteOptions | undefined, defaults: CallDefaults): Call {
    const { origin, isIdle } = this.#hooks;
    const isFromHook = origin !== undefined || !isIdle;
    if (this.#state === "closed" || (this.#state === "closing" && !isFromHook)) {
      throw new StoreError("closed", "the store is closed");
    }
    return createCall(options, defaults, origin);
  }

  get(key: string, codec: ValueCodec, call: Call): Promise<unknown> {
    return this.#ordered.get(key, call, (bytes) => {
      const value = bytes ? codec.fromBytes(bytes) : undefined;
      return this.#hooks.isEmpty ? value : this.#emitRead(key, bytes, value, call);
    });
  }

  has(key: string, call: Call): Promise<boolean> {
    return this.#ordered.get(key, call, Boolean);
  }

  async getMany(keys: readonly string[], codec: ValueCodec, call: Call): Promise<unknown[]> {
    if (!keys.length) return [];
    const found = await this.#ordered.getMany(keys, call);
    const values = await mapEventually(found, (bytes) => (bytes ? codec.fromBytes(bytes) : undefined));
    if (!this.#hooks.isEmpty) {
      const entries = [...new Map(keys.map((key, index) => [key, found[index]]))];
      const hits = entries.filter(([, bytes]) => bytes);
      const misses = entries.filter(([, bytes]) => !bytes);
      await this.#hooks.emit("hit", hits, call);
      await this.#hooks.emit("miss", misses, call);
    }
    return values;
  }

  set(key: string, value: unknown, codec: ValueCodec, call: Call, type: EventType = "set"): Promise<void> {
    const { ttlMs } = call;
    const encoded = codec.toBytes(value);
    const encoding = isThenable(encoded)
      ? encoded.then((bytes) => ({ key, bytes, ttlMs }))
      : { key, bytes: encoded, ttlMs };
    this.#loads.overtake([key]);
    return this.#ordered.set(key, encoding, call, (entry) =>
      this.#hooks.isEmpty ? undefined : this.#hooks.emit(type, [withBytes(entry)], call),
    );
  }

  async setMany(
    pairs: readonly (readonly [string, unknown])[],
    codec: ValueCodec,
    call: Call,
  ): Promise<void> {
    if (!pairs.length) return;
    const lastIndexes = new Map(pairs.map(([key], index) => [key, index]));
    const keys = [...lastIndexes.keys()];
    const encoding = mapEventually(pairs, ([, value]) => codec.toBytes(value)).then((encoded) =>
      Array.from(lastIndexes, ([key, index]) => ({ key, bytes: encoded[index]!, ttlMs: call.ttlMs })),
    );
    this.#loads.overtake(keys);
    const entries = await this.#ordered.setMany(keys, encoding, call);
    if (!this.#hooks.isEmpty) await this.#hooks.emit("batchSet", entries.map(withBytes), call);
  }

  async delete(key: string, call: Call): Promise<void> {
    this.#loads.overtake([key]);
    await this.#ordered.delete(key, call);
    if (!this.#hooks.isEmpty) await this.#hooks.emit("delete", [[key]], call);
  }

  async deleteMany(keys: readonly string[], call: Call): Promise<void> {
    if (!keys.length) return;
    const distinct = [...new Set(keys)];
    this.#loads.overtake(distinct);
    await this.#ordered.deleteMany(distinct, call);
    await this.#emitDeletions(distinct, call);
  }

  /** Deletes and counts the keys that pass `includes`, which `pages` lists. */
  async clear(
    includes: (key: string) => boolean,
    pages: AsyncIterable<string[]>,
    call: Call,
  ): Promise<number> {
    let count = 0;
    this.#loads.overtakeWhere(includes);
    await this.#ordered.clear(includes, pages, call, (keys) => {
      count += keys.length;
      return this.#emitDeletions(keys, call);
    });
    return count;
  }

  getOrSet(keys: readonly string[], request: LoadRequest, call: Call): Promise<unknown[]> {
    return abortable(this.#readThrough.get(keys, request, call), call.signal);
  }

  list(prefix: string, options: ClearingOptions): AsyncIterable<string> {
    return this.#backend.list(prefix, options);
  }

  health(call: Call): Promise<void> {
    return this.#backend.health(call);
  }

  sweep(call: Call): Promise<number> {
    return this.#backend.sweep(call);
  }

  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  async #close(): Promise<void> {
    this.#state = "closing";
    const isIdle = (): boolean => this.#pending.isIdle && this.#hooks.isIdle;
    for (let round = 0; round < CLOSING_ROUNDS && !isIdle(); round++) await this.#settle();
    this.#state = "closed";
    await this.#settle();
    await this.#backend.close();
  }

  async #settle(): Promise<void> {
    await this.#pending.settle();
    await this.#hooks.settle();
  }

  async #emitRead(key: string, bytes: MaybeBytes, decoding: unknown, call: Call): Promise<unknown> {
    const value = await decoding;
    await this.#hooks.emit(bytes ? "hit" : "miss", [[key, bytes]], call);
    return value;
  }

  async #emitDeletions(keys: readonly string[], call: Call): Promise<void> {
    if (!this.#hooks.isEmpty)
      await this.#hooks.emit(
        "batchDelete",
        keys.map((key) => [key]),
        call,
      );
  }
}
