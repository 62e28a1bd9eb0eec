import type { Duration, KeyOf, KeySchema, ValuesOf } from "../core/internal.js";
import type { CallOptions, LoadOptions, WriteOptions } from "./call.js";
import type { Backend } from "./contract/backend.js";
import type { Encoder } from "./contract/encoder.js";
import type { HookErrorHandler, HookFunction, HookOptions } from "./hook-options.js";
import type { ClearOptions } from "./selection.js";

/** `Symbol.asyncDispose`, without asking every user's tsconfig for the library that declares it. */
type AsyncDispose = SymbolConstructor extends { readonly asyncDispose: infer Key extends symbol }
  ? Key
  : never;

/**
 * The settings of `createStore`.
 *
 * @example
 * ```ts
 * import { createStore, type StoreOptions } from "keyschema/store";
 *
 * const options: StoreOptions = { prefix: "app:", onError: console.warn };
 * createStore(options);
 * ```
 */
export interface StoreOptions {
  /** In memory by default. */
  backend?: Backend | undefined;
  /** JSON by default. */
  encoder?: Encoder | undefined;
  /** Text in front of every key in the backend. Callers and hooks never see it. */
  prefix?: string | undefined;
  /** Gets what a hook throws, and the failures that `failOpen` passes over. `console.error` by default. */
  onError?: HookErrorHandler | undefined;
  /** How long a call to the backend may take before it is `backend_failed`. No limit by default. */
  timeout?: Duration | undefined;
  /** Says that the store is a cache: where it fails, `getOrSet` and `getOrSetMany` give the loader's value. */
  failOpen?: boolean | undefined;
  /** How long a loader may take before all who wait for it are rejected. No limit by default. */
  loadTimeout?: Duration | undefined;
  /** Shortens each TTL at random by up to this fraction, so that entries do not expire together. */
  jitter?: number | undefined;
}

type Selecting<Schema extends KeySchema, Options> =
  | [options?: Options]
  | [some: Parameters<Schema["glob"]> extends [] | [infer Some] ? Some : never, options?: Options];

/**
 * The entries of one schema, addressed by its values and stored with its TTL.
 *
 * @example
 * ```ts
 * import { schema } from "keyschema";
 * import { createStore, type Collection } from "keyschema/store";
 *
 * const visitsKey = schema("visits:<page>");
 * const visits: Collection<typeof visitsKey, number> = createStore().collection(visitsKey).of<number>();
 * await visits.getOrSet({ page: "home" }, () => 1); // 1
 * ```
 */
export interface Collection<Schema extends KeySchema, Output, Input = Output> {
  /** `undefined` for a missing or expired entry. */
  readonly get: (values: ValuesOf<Schema>, options?: CallOptions) => Promise<Output | undefined>;
  readonly set: (values: ValuesOf<Schema>, value: Input, options?: WriteOptions) => Promise<void>;
  readonly has: (values: ValuesOf<Schema>, options?: CallOptions) => Promise<boolean>;
  readonly delete: (values: ValuesOf<Schema>, options?: CallOptions) => Promise<void>;
  /** The results in the order asked. */
  readonly getMany: (
    list: readonly ValuesOf<Schema>[],
    options?: CallOptions,
  ) => Promise<(Output | undefined)[]>;
  /** Not atomic: after a failure, some of the entries may be written. */
  readonly setMany: (
    entries: Iterable<readonly [ValuesOf<Schema>, Input]>,
    options?: WriteOptions,
  ) => Promise<void>;
  readonly deleteMany: (list: readonly ValuesOf<Schema>[], options?: CallOptions) => Promise<void>;
  /**
   * The stored value, or else what `load` gives, which is stored unless it is `undefined`.
   * Concurrent callers share one `load`.
   */
  readonly getOrSet: {
    (
      values: ValuesOf<Schema>,
      load: (values: ValuesOf<Schema>) => Input | PromiseLike<Input>,
      options?: LoadOptions<Input>,
    ): Promise<Output>;
    (
      values: ValuesOf<Schema>,
      load: (values: ValuesOf<Schema>) => Input | undefined | PromiseLike<Input | undefined>,
      options?: LoadOptions<Input>,
    ): Promise<Output | undefined>;
  };
  /** As `getOrSet`, with one read and one call of `load`, which gives a result for each missing item, in order. */
  readonly getOrSetMany: {
    (
      list: readonly ValuesOf<Schema>[],
      load: (missing: ValuesOf<Schema>[]) => readonly Input[] | PromiseLike<readonly Input[]>,
      options?: LoadOptions<Input>,
    ): Promise<Output[]>;
    (
      list: readonly ValuesOf<Schema>[],
      load: (
        missing: ValuesOf<Schema>[],
      ) => readonly (Input | undefined)[] | PromiseLike<readonly (Input | undefined)[]>,
      options?: LoadOptions<Input>,
    ): Promise<(Output | undefined)[]>;
  };
  /** The schema's keys that have the given fields, leading or not. */
  readonly keys: (...args: Selecting<Schema, CallOptions>) => AsyncIterable<KeyOf<Schema>>;
  /** As `keys`, with the values. */
  readonly entries: (
    ...args: Selecting<Schema, CallOptions>
  ) => AsyncIterable<[key: KeyOf<Schema>, value: Output]>;
  /** Deletes what `keys` would list, and counts it. */
  readonly clear: (...args: Selecting<Schema, ClearOptions>) => Promise<number>;
}

/**
 * Values under keys, on any backend. Its functions work detached, and `await using` closes it.
 *
 * @example
 * ```ts
 * import { createStore, type Store } from "keyschema/store";
 *
 * const store: Store = createStore();
 * await store.set("greeting", "hello", { ttl: "1m" });
 * await store.get<string>("greeting"); // "hello"
 * ```
 */
export interface Store extends Readonly<Record<AsyncDispose, () => Promise<void>>> {
  /** `undefined` for a missing or expired key. `Value` is taken on trust: a collection can validate it. */
  readonly get: <Value = unknown>(key: string, options?: CallOptions) => Promise<Value | undefined>;
  readonly set: (key: string, value: unknown, options?: WriteOptions) => Promise<void>;
  readonly has: (key: string, options?: CallOptions) => Promise<boolean>;
  /** A missing key is no error. */
  readonly delete: (key: string, options?: CallOptions) => Promise<void>;
  /** The stored bytes, past the encoder. */
  readonly getRaw: (key: string, options?: CallOptions) => Promise<Uint8Array | undefined>;
  readonly setRaw: (key: string, bytes: Uint8Array, options?: WriteOptions) => Promise<void>;
  /** The results in the order asked. */
  readonly getMany: <Value = unknown>(
    keys: readonly string[],
    options?: CallOptions,
  ) => Promise<(Value | undefined)[]>;
  /** The last write of a repeated key wins. Not atomic: after a failure, some may be written. */
  readonly setMany: (
    entries: Iterable<readonly [key: string, value: unknown]>,
    options?: WriteOptions,
  ) => Promise<void>;
  readonly deleteMany: (keys: readonly string[], options?: CallOptions) => Promise<void>;
  /** Each key that starts with `prefix`, once, in no set order. The prefix is text, and not empty. */
  readonly list: (
    ...args: [options?: CallOptions] | [prefix: string | undefined, options?: CallOptions]
  ) => AsyncIterable<string>;
  /** Rejects, with the cause, unless the backend answers. */
  readonly health: (options?: CallOptions) => Promise<void>;
  /** Removes expired entries where the server does not, and counts them. */
  readonly sweep: (options?: CallOptions) => Promise<number>;
  /** Finishes the calls and hooks under way, but waits for no loader. A client that you passed in stays open. */
  readonly close: () => Promise<void>;
  /** Runs a function after each write, and returns a function that removes it. */
  readonly hook: (run: HookFunction, options?: HookOptions) => () => void;
  /** The entries of one schema. Give `of` the type of their values, or a validator. */
  readonly collection: <Schema extends KeySchema>(schema: Schema) => CollectionDeclarer<Schema>;
}

/** A Standard Schema. It is written out because a user's declarations could not name that package's interface. */
type Validator<Input, Output> = {
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => Validated<Output> | Promise<Validated<Output>>;
    readonly types?: { readonly input: Input; readonly output: Output } | undefined;
  };
};

type Validated<Output> =
  | { readonly value: Output; readonly issues?: undefined }
  | { readonly issues: readonly { readonly message: string }[] };

/**
 * What `store.collection(schema)` returns. It has a name so that a module can export one.
 *
 * @example
 * ```ts
 * import { schema } from "keyschema";
 * import { createStore, type CollectionDeclarer } from "keyschema/store";
 *
 * const userKey = schema("user:<id>");
 * const forUsers: CollectionDeclarer<typeof userKey> = createStore().collection(userKey);
 * await forUsers.of<string>().has({ id: 1 }); // false
 * ```
 */
export interface CollectionDeclarer<Schema extends KeySchema> {
  readonly of: {
    <Value = unknown>(): Collection<Schema, Value>;
    <Input, Output>(validator: Validator<Input, Output>): Collection<Schema, Output, Input>;
  };
}
