export type BackendOptions = {
  signal?: AbortSignal | undefined;
};

export type BackendWriteOptions = BackendOptions & {
  /** A whole number, at least 1. Without it the entry never expires, whatever TTL it had. */
  ttlMs?: number | undefined;
};

/** What `clear` lists with. It is no part of the public contract, and only `tieredBackend` reads it. */
export interface ClearingOptions extends BackendOptions {
  /** Asks also for the keys of which the backend holds only a copy. */
  includesCopies?: boolean;
}

/**
 * Where a store keeps its bytes. Only the first three members are required. A store turns whatever
 * they throw into `backend_failed`, unless it is a `StoreError` already. `testBackend` from
 * `keyschema/testing` checks the rest of the contract.
 *
 * @example
 * ```ts
 * import { createStore, type Backend } from "keyschema/store";
 *
 * const discard: Backend = { get: async () => undefined, set: async () => {}, delete: async () => {} };
 * await createStore({ backend: discard }).has("a"); // false
 * ```
 */
export interface Backend {
  get(key: string, options?: BackendOptions): Promise<Uint8Array | undefined>;
  set(key: string, value: Uint8Array, options?: BackendWriteOptions): Promise<void>;
  delete(key: string, options?: BackendOptions): Promise<void>;

  /** Each key that starts with `prefix`, once. `""` is every key. */
  list?(prefix: string, options?: BackendOptions): AsyncIterable<string>;
  /** The values in the order asked. Like the next two, it takes any number of keys. */
  getMany?(keys: readonly string[], options?: BackendOptions): Promise<(Uint8Array | undefined)[]>;
  setMany?(entries: readonly (readonly [string, Uint8Array])[], options?: BackendWriteOptions): Promise<void>;
  deleteMany?(keys: readonly string[], options?: BackendOptions): Promise<void>;
  /** The milliseconds left, or `undefined` for a key that is missing or never expires. */
  ttl?(key: string, options?: BackendOptions): Promise<number | undefined>;
  /** Removes expired entries, and counts them. */
  sweep?(options?: BackendOptions): Promise<number>;
  health?(options?: BackendOptions): Promise<void>;
  /** Frees what the backend made. A client that was passed in stays open. */
  close?(): Promise<void>;
}
