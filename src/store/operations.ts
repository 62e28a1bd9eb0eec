import type { KeySchema } from "../core/internal.js";
import type { CallDefaults, CallOptions, WriteOptions } from "./call.js";
import type { Engine } from "./engine.js";
import { keyedEntriesOf, keysOf } from "./keys.js";
import type { Collection } from "./types.js";
import type { ValueCodec } from "./value-codec.js";

/** A collection as the run time sees it. `collection(schema).of()` adds the types of its keys and values. */
export type UntypedCollection = Collection<KeySchema<string, unknown>, unknown>;

type KeyedOperations = Pick<
  UntypedCollection,
  "get" | "set" | "has" | "delete" | "getMany" | "setMany" | "deleteMany"
>;

/** The operations of both a store and a collection. They differ in how an argument becomes a key. */
export function keyedOperations(
  engine: Engine,
  toKey: (argument: unknown) => string,
  codec: ValueCodec,
  defaults: CallDefaults,
): KeyedOperations {
  return {
    get: (key: unknown, options?: CallOptions) =>
      engine.run(options, defaults, (call) => engine.get(toKey(key), codec, call)),
    set: (key: unknown, value: unknown, options?: WriteOptions) =>
      engine.run(options, defaults, (call) => engine.set(toKey(key), value, codec, call)),
    has: (key: unknown, options?: CallOptions) =>
      engine.run(options, defaults, (call) => engine.has(toKey(key), call)),
    delete: (key: unknown, options?: CallOptions) =>
      engine.run(options, defaults, (call) => engine.delete(toKey(key), call)),
    getMany: (keys: unknown, options?: CallOptions) =>
      engine.run(options, defaults, (call) => engine.getMany(keysOf(keys, toKey), codec, call)),
    setMany: (entries: unknown, options?: WriteOptions) =>
      engine.run(options, defaults, (call) => engine.setMany(keyedEntriesOf(entries, toKey), codec, call)),
    deleteMany: (keys: unknown, options?: CallOptions) =>
      engine.run(options, defaults, (call) => engine.deleteMany(keysOf(keys, toKey), call)),
  };
}
