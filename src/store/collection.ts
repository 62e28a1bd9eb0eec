import { type KeyOf, type KeySchema, planOf } from "../core/internal.js";
import { type Call, type LoadOptions, splitLoadOptions } from "./call.js";
import type { ClearingOptions } from "./contract/backend.js";
import { StoreError } from "./contract/errors.js";
import type { Engine } from "./engine.js";
import { expectFunction } from "./hook-options.js";
import { itemsOf } from "./keys.js";
import { keyedOperations, type UntypedCollection } from "./operations.js";
import { type Selection, selectKeys, splitArguments } from "./selection.js";
import type { ValueCodec } from "./value-codec.js";

type ListedKey = KeyOf<KeySchema<string, unknown>>;

const PAGE = 500;

export function createCollection(engine: Engine, schema: KeySchema, codec: ValueCodec): UntypedCollection {
  const plan = planOf(schema);
  const { build } = schema as KeySchema<string, unknown>;
  const defaults = { ttlMs: schema.ttlMs, fingerprint: schema.fingerprint };

  async function* pagesOf(
    { prefix, includes }: Selection,
    options: ClearingOptions,
  ): AsyncGenerator<ListedKey[]> {
    let page: ListedKey[] = [];
    for await (const key of engine.list(prefix, options)) {
      options.signal?.throwIfAborted();
      if (!includes(key)) continue;
      page.push(key as ListedKey);
      if (page.length === PAGE) {
        yield page;
        page = [];
      }
    }
    if (page.length) yield page;
  }

  function iterate<Item>(
    args: unknown[],
    fromPage: (page: ListedKey[], call: Call) => Item[] | Promise<Item[]>,
  ): AsyncIterable<Item> {
    const [some, options] = splitArguments(plan, args);
    return engine.iterate(options, defaults, async function* (call) {
      for await (const page of pagesOf(selectKeys(plan, some), call)) yield* await fromPage(page, call);
    });
  }

  async function presentEntries(keys: ListedKey[], call: Call): Promise<[ListedKey, unknown][]> {
    const values = await engine.getMany(keys, codec, call);
    // A key may expire between being listed and being read.
    return keys
      .map((key, index): [ListedKey, unknown] => [key, values[index]])
      .filter(([, value]) => value !== undefined);
  }

  function clear(...args: unknown[]): Promise<number> {
    const [some, options] = splitArguments(plan, args);
    return engine.run(options, defaults, (call) => {
      const selection = selectKeys(plan, some);
      if (!plan.escape && options?.force !== true) {
        throw new StoreError(
          "unsupported",
          "a schema with escape: false can match the keys of others, so clear needs { force: true }",
        );
      }
      return engine.clear(selection.includes, pagesOf(selection, { ...call, includesCopies: true }), call);
    });
  }

  async function getOrSet(
    values: unknown,
    load: (values: unknown) => unknown,
    options?: LoadOptions<unknown>,
  ): Promise<unknown> {
    const [writeOptions, settings] = splitLoadOptions(options);
    const call = engine.begin(writeOptions, defaults);
    expectFunction("load", load);
    const request = { settings, isBatch: false, codec, load: async () => [await load(values)] };
    return (await engine.getOrSet([build(values)], request, call))[0];
  }

  async function getOrSetMany(
    list: unknown,
    load: (missing: unknown[]) => unknown,
    options?: LoadOptions<unknown>,
  ): Promise<unknown[]> {
    const [writeOptions, settings] = splitLoadOptions(options);
    const call = engine.begin(writeOptions, defaults);
    expectFunction("load", load);
    const items = itemsOf(list, "keys");
    const keys = items.map((values): string => build(values));
    function loadKeys(missing: string[]): unknown {
      const valuesByKey = new Map(keys.map((key, index) => [key, items[index]] as const).reverse());
      return load(missing.map((key) => valuesByKey.get(key)));
    }
    return engine.getOrSet(keys, { settings, isBatch: true, codec, load: loadKeys }, call);
  }

  return {
    ...keyedOperations(engine, build, codec, defaults),
    getOrSet,
    getOrSetMany,
    keys: (...args: unknown[]) => iterate(args, (page) => page),
    entries: (...args: unknown[]) => iterate(args, presentEntries),
    clear,
  };
}
