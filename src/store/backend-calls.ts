import { mapConcurrently } from "../support/concurrently.js";
import type { Call } from "./call.js";
import type { Backend, ClearingOptions } from "./contract/backend.js";
import * as batches from "./contract/batches.js";
import { backendFailure, StoreError } from "./contract/errors.js";
import { checkedReplies, type MaybeBytes } from "./contract/replies.js";
import { type Entry, groupByTtl, shorten } from "./jitter.js";

/** The backend as a store calls it: with the store's prefix on each key, and its jitter on each TTL. */
export class BackendCalls {
  readonly #backend: Backend;
  readonly #prefix: string;
  readonly #jitter: number;

  constructor(backend: Backend, prefix: string, jitter: number) {
    this.#backend = backend;
    this.#prefix = prefix;
    this.#jitter = jitter;
  }

  /** The reply is not checked yet, which saves an `await` on the busiest path. */
  get(key: string, call: Call): Promise<unknown> {
    return this.#backend.get(this.#prefix + key, call);
  }

  async getMany(keys: readonly string[], call: Call): Promise<MaybeBytes[]> {
    return checkedReplies(await batches.getMany(this.#backend, this.#prefixed(keys), call), keys.length);
  }

  set({ key, bytes, ttlMs }: Entry, call: Call): Promise<void> {
    if (ttlMs && this.#jitter) ttlMs = shorten(ttlMs, this.#jitter);
    return this.#backend.set(this.#prefix + key, bytes, ttlMs === call.ttlMs ? call : { ...call, ttlMs });
  }

  async setMany(entries: readonly Entry[], call: Call): Promise<void> {
    await mapConcurrently(
      [...groupByTtl(entries, this.#jitter)],
      ([ttlMs, group]) => {
        const pairs = group.map(({ key, bytes }) => [this.#prefix + key, bytes] as const);
        return batches.setMany(this.#backend, pairs, { ...call, ttlMs });
      },
      call,
    );
  }

  delete(key: string, call: Call): Promise<void> {
    return this.#backend.delete(this.#prefix + key, call);
  }

  deleteMany(keys: readonly string[], call: Call): Promise<void> {
    return batches.deleteMany(this.#backend, this.#prefixed(keys), call);
  }

  checkCanList(): void {
    if (!this.#backend.list) throw new StoreError("unsupported", "this backend cannot list its keys");
  }

  async *list(prefix: string, options: ClearingOptions): AsyncGenerator<string> {
    this.checkCanList();
    try {
      for await (const key of this.#backend.list!(this.#prefix + prefix, options)) {
        // The bare prefix is some other writer's key: through this store it would be the empty one.
        if (key.length > this.#prefix.length) yield key.slice(this.#prefix.length);
      }
    } catch (cause) {
      throw backendFailure("list", cause);
    }
  }

  async health(call: Call): Promise<void> {
    await attempt<unknown>("answer", () =>
      this.#backend.health ? this.#backend.health(call) : this.get("keyschema-health", call),
    );
  }

  async sweep(call: Call): Promise<number> {
    return (await attempt("sweep", () => this.#backend.sweep?.(call))) ?? 0;
  }

  async close(): Promise<void> {
    await attempt("close", () => this.#backend.close?.());
  }

  #prefixed(keys: readonly string[]): readonly string[] {
    return this.#prefix ? keys.map((key) => this.#prefix + key) : keys;
  }
}

async function attempt<Result>(
  action: string,
  work: () => Promise<Result> | undefined,
): Promise<Result | undefined> {
  try {
    return await work();
  } catch (cause) {
    throw backendFailure(action, cause);
  }
}
