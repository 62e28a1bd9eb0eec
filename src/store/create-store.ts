import type { StandardSchemaV1 } from "@standard-schema/spec";
import { isObject, isSchema, type KeySchema } from "../core/internal.js";
import type { CallOptions, WriteOptions } from "./call.js";
import { createCollection } from "./collection.js";
import { StoreError } from "./contract/errors.js";
import { Engine } from "./engine.js";
import type { HookFunction, HookOptions } from "./hook-options.js";
import { Hooks } from "./hooks.js";
import { checkKey } from "./keys.js";
import { keyedOperations } from "./operations.js";
import { storeSettings } from "./settings.js";
import type { CollectionDeclarer, Store, StoreOptions } from "./types.js";
import { encoderCodec, rawCodec, validatedCodec } from "./value-codec.js";

const NO_DEFAULTS = { ttlMs: undefined, fingerprint: undefined };

// Where the runtime has no `Symbol.asyncDispose`, compiled `await using` looks for this registered symbol.
const asyncDispose: typeof Symbol.asyncDispose = Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose");

/**
 * A store on a backend, in memory by default.
 *
 * @example
 * ```ts
 * import { schema } from "keyschema";
 * import { createStore } from "keyschema/store";
 *
 * const names = createStore().collection(schema("name:<id:int>", { ttl: "10m" })).of<string>();
 * await names.set({ id: 1 }, "Ada");
 * await names.get({ id: 1 }); // "Ada"
 * ```
 */
export function createStore(options: StoreOptions = {}): Store {
  const settings = storeSettings(options);
  const hooks = new Hooks(settings.onError);
  const engine = new Engine(settings, hooks);
  const codec = encoderCodec(settings.encoder);
  const close = (): Promise<void> => engine.close();

  function list(first?: unknown, second?: CallOptions): AsyncIterable<string> {
    const [start, options] = isObject(first) && "signal" in first ? [undefined, first] : [first, second];
    return engine.iterate(options, NO_DEFAULTS, (call) =>
      engine.list(start === undefined ? "" : checkKey(start, "a prefix"), call),
    );
  }

  function collection<Schema extends KeySchema>(schema: Schema): CollectionDeclarer<Schema> {
    if (!isSchema(schema)) throw new StoreError("invalid_value", "collection takes a schema");
    // Arguments are counted, so that an `undefined` from a circular import does not turn validation off.
    const of = (...validator: [StandardSchemaV1] | []) =>
      createCollection(engine, schema, validator.length ? validatedCodec(codec, validator[0]) : codec);
    return { of: of as CollectionDeclarer<Schema>["of"] };
  }

  const keyed = keyedOperations(engine, checkKey, codec, NO_DEFAULTS);
  return {
    ...keyed,
    // The caller names the type of the values, which is taken on trust.
    get: keyed.get as Store["get"],
    getMany: keyed.getMany as Store["getMany"],
    getRaw: (key: string, options?: CallOptions) =>
      engine.run(options, NO_DEFAULTS, (call) => engine.get(checkKey(key), rawCodec, call)) as Promise<
        Uint8Array | undefined
      >,
    setRaw: (key: string, bytes: Uint8Array, options?: WriteOptions) =>
      engine.run(options, NO_DEFAULTS, (call) => engine.set(checkKey(key), bytes, rawCodec, call, "setRaw")),
    list,
    health: (options?: CallOptions) => engine.run(options, NO_DEFAULTS, (call) => engine.health(call)),
    sweep: (options?: CallOptions) => engine.run(options, NO_DEFAULTS, (call) => engine.sweep(call)),
    close,
    [asyncDispose]: close,
    hook: (run: HookFunction, options?: HookOptions) => hooks.add(run, options),
    collection,
  };
}
