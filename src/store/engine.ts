import { abortable, abortableItems } from "../support/abort.js";
import { type Call, type CallDefaults, createCall, type WriteOptions } from "./call.js";
import type { Backend } from "./contract/backend.js";
import * as batches from "./contract/batches.js";
import { backendFailure, StoreError } from "./contract/errors.js";
import type { EventType } from "./hook-options.js";
import type { Hooks } from "./hooks.js";
import { type Load, Loads } from "./loads.js";
import { isThenable, mapEventually, type ValueCodec } from "./value-codec.js";

interface Loaded {
  readonly bytes: Uint8Array;
  readonly source: "backend" | "load" | "load, stored";
}

/** The operations that a store and its collections share, on keys that are already checked. */
export class Engine {
  readonly #backend: Backend;
  readonly #prefix: string;
  readonly #hooks: Hooks;
  readonly #loads = new Loads<Loaded>();
  #isClosed = false;
  #closing: Promise<void> | undefined;

  constructor(backend: Backend, prefix: string, hooks: Hooks) {
    this.#backend = backend;
    this.#prefix = prefix;
    this.#hooks = hooks;
  }

  /** Runs one operation: a bad argument becomes a rejection, and an abort ends the wait. */
  run<Result>(
    options: WriteOptions | undefined,
    defaults: CallDefaults,
    work: (call: Call) => Promise<Result>,
  ): Promise<Result> {
    try {
      const call = this.#begin(options, defaults);
      return abortable(work(call), call.signal);
    } catch (error) {
      // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- an abort's reason can be anything
      return Promise.reject(error);
    }
  }

  /** As `run`, for an operation that yields. */
  async *iterate<Item>(
    options: WriteOptions | undefined,
    defaults: CallDefaults,
    work: (call: Call) => AsyncIterable<Item>,
  ): AsyncGenerator<Item> {
    const call = this.#begin(options, defaults);
    yield* call.signal ? abortableItems(work(call), call.signal) : work(call);
  }

  async get(key: string, codec: ValueCodec, call: Call): Promise<unknown> {
    let bytes;
    try {
      bytes = await this.#backend.get(this.#prefix + key, call);
    } catch (cause) {
      throw backendFailure("get", cause);
    }
    let value = bytes ? codec.fromBytes(bytes) : undefined;
    if (this.#hooks.isEmpty) return value;
    value = await value;
    await this.#hooks.emit(bytes ? "hit" : "miss", [[key, bytes]], call);
    return value;
  }

  async has(key: string, call: Call): Promise<boolean> {
    return !!(await this.#attempt("get", () => this.#backend.get(this.#prefix + key, call)));
  }

  async getMany(keys: readonly string[], codec: ValueCodec, call: Call): Promise<unknown[]> {
    if (!keys.length) return [];
    const found = await this.#attempt("get", async () => {
      const results = await batches.getMany(this.#backend, this.#prefixed(keys), call);
      if (results.length !== keys.length)
        throw new Error(`it gave ${results.length} results for ${keys.length} keys`);
      return results;
    });
    const values = await mapEventually(found, (bytes) => (bytes ? codec.fromBytes(bytes) : undefined));
    if (!this.#hooks.isEmpty) {
      const entries = [...new Map(keys.map((key, index) => [key, found[index]]))];
      await this.#hooks.emit(
        "hit",
        entries.filter(([, bytes]) => bytes),
        call,
      );
      await this.#hooks.emit(
        "miss",
        entries.filter(([, bytes]) => !bytes),
        call,
      );
    }
    return values;
  }

  set(key: string, value: unknown, codec: ValueCodec, call: Call, type: EventType = "set"): Promise<void> {
    const write = (bytes: Uint8Array): Promise<void> =>
      this.#write(type, [key], [bytes], call, () => this.#backend.set(this.#prefix + key, bytes, call));
    const encoded = codec.toBytes(value);
    return isThenable(encoded) ? encoded.then(write) : write(encoded);
  }

  async setMany(
    entries: readonly (readonly [string, unknown])[],
    codec: ValueCodec,
    call: Call,
  ): Promise<void> {
    const encoded = await mapEventually(entries, ([, value]) => codec.toBytes(value));
    const latest = new Map(entries.map(([key], index) => [key, encoded[index]!]));
    await this.#write("batchSet", [...latest.keys()], [...latest.values()], call, () =>
      batches.setMany(
        this.#backend,
        Array.from(latest, ([key, bytes]) => [this.#prefix + key, bytes] as const),
        call,
      ),
    );
  }

  delete(key: string, call: Call): Promise<void> {
    return this.#write("delete", [key], [], call, () => this.#backend.delete(this.#prefix + key, call));
  }

  deleteMany(keys: readonly string[], call: Call): Promise<void> {
    const distinct = [...new Set(keys)];
    return this.#write("batchDelete", distinct, [], call, () =>
      batches.deleteMany(this.#backend, this.#prefixed(distinct), call),
    );
  }

  async *list(prefix: string, call: Call): AsyncGenerator<string> {
    if (!this.#backend.list) throw new StoreError("unsupported", "this backend cannot list its keys");
    try {
      for await (const key of this.#backend.list(this.#prefix + prefix, call)) {
        // The bare prefix is some other writer's key: through this store it would be the empty one.
        if (key.length > this.#prefix.length) yield key.slice(this.#prefix.length);
      }
    } catch (cause) {
      throw backendFailure("list", cause);
    }
  }

  async getOrSet(key: string, produce: () => unknown, codec: ValueCodec, call: Call): Promise<unknown> {
    let isLeader = false;
    const load = this.#loads.join(key, (started) => {
      isLeader = true;
      // No caller's signal reaches the shared work.
      return this.#load(key, started, produce, codec, { ...call, signal: undefined });
    });
    const finished = load.result.then(async ({ bytes, source }) => {
      // Each caller decodes for itself, so none sees another's changes to the value.
      const value = await codec.fromBytes(load.callers === 1 ? bytes : new Uint8Array(bytes));
      if (!this.#hooks.isEmpty) {
        await this.#hooks.emit(
          source === "backend" ? "hit" : "miss",
          [source === "backend" ? [key, bytes] : [key]],
          call,
        );
        if (isLeader && source === "load, stored") await this.#hooks.emit("set", [[key, bytes]], call);
      }
      return value;
    });
    try {
      return await abortable(finished, call.signal);
    } finally {
      load.callers--;
    }
  }

  /** Keeps loads that are under way from putting back what a `clear` removes. */
  async overtakeLoads(isCleared: (key: string) => boolean): Promise<void> {
    await this.#loads.overtakeWhere(isCleared);
  }

  async health(call: Call): Promise<void> {
    await this.#attempt("answer", async () => {
      await (this.#backend.health
        ? this.#backend.health(call)
        : this.#backend.get(`${this.#prefix}keyschema-health`, call));
    });
  }

  sweep(call: Call): Promise<number> {
    return this.#attempt("sweep", async () => (await this.#backend.sweep?.(call)) ?? 0);
  }

  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  async #close(): Promise<void> {
    // Running hooks may still use the store, and start others. The rounds are limited, or steady writes would keep it open.
    for (let round = 0; round < 16 && !this.#hooks.isIdle; round++) await this.#hooks.settle();
    this.#isClosed = true;
    await this.#hooks.settle();
    await this.#attempt("close", async () => this.#backend.close?.());
  }

  #begin(options: WriteOptions | undefined, defaults: CallDefaults): Call {
    this.#checkOpen();
    return createCall(options, defaults, this.#hooks.depth);
  }

  #checkOpen(): void {
    if (this.#isClosed) throw new StoreError("closed", "the store is closed");
  }

  #prefixed(keys: readonly string[]): readonly string[] {
    return this.#prefix ? keys.map((key) => this.#prefix + key) : keys;
  }

  async #attempt<Result>(action: string, work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (cause) {
      throw backendFailure(action, cause);
    }
  }

  async #write(
    type: EventType,
    keys: readonly string[],
    values: readonly Uint8Array[],
    call: Call,
    send: () => Promise<void>,
  ): Promise<void> {
    if (!keys.length) return;
    const earlierWrites = this.#loads.beginWrite(keys);
    try {
      if (earlierWrites) await earlierWrites;
      // Encoding and waiting take time, in which the caller may have given up.
      call.signal?.throwIfAborted();
      this.#checkOpen();
      await send();
    } catch (cause) {
      throw backendFailure(values.length ? "set" : "delete", cause);
    } finally {
      this.#loads.endWrite(keys);
    }
    if (!this.#hooks.isEmpty)
      await this.#hooks.emit(
        type,
        keys.map((key, index) => [key, values[index]]),
        call,
      );
  }

  async #load(
    key: string,
    load: Load<Loaded>,
    produce: () => unknown,
    codec: ValueCodec,
    call: Call,
  ): Promise<Loaded> {
    const found = await this.#attempt("get", () => this.#backend.get(this.#prefix + key, call));
    if (found) return { bytes: found, source: "backend" };
    const bytes = await codec.toBytes(await produce());
    this.#checkOpen();
    const isStored = await this.#loads.store(key, load, () =>
      this.#attempt("set", () => this.#backend.set(this.#prefix + key, bytes, call)),
    );
    return { bytes, source: isStored ? "load, stored" : "load" };
  }
}
