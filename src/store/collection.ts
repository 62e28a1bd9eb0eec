import { type KeyOf, type KeySchema, planOf } from "../core/internal.js";
import type { Call, WriteOptions } from "./call.js";
import { StoreError } from "./contract/errors.js";
import type { Engine } from "./engine.js";
import { expectFunction } from "./hook-options.js";
import { keyedOperations, type UntypedCollection } from "./operations.js";
import { type Selection, selectKeys, splitArguments } from "./selection.js";
import type { ValueCodec } from "./value-codec.js";

type ListedKey = KeyOf<KeySchema<string, unknown>>;

const PAGE = 500;

export function createCollection(engine: Engine, schema: KeySchema, codec: ValueCodec): UntypedCollection {
  const plan = planOf(schema);
  const { build } = schema as KeySchema<string, unknown>;
  const defaults = { ttlMs: schema.ttlMs, fingerprint: schema.fingerprint };

  async function* pagesOf({ prefix, includes }: Selection, call: Call): AsyncGenerator<ListedKey[]> {
    let page: ListedKey[] = [];
    for await (const key of engine.list(prefix, call)) {
      call.signal?.throwIfAborted();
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
    itemsOf: (page: ListedKey[], call: Call) => Item[] | Promise<Item[]>,
  ): AsyncIterable<Item> {
    const [some, options] = splitArguments(plan, args);
    return engine.iterate(options, defaults, async function* (call) {
      for await (const page of pagesOf(selectKeys(plan, some), call)) yield* await itemsOf(page, call);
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
    return engine.run(options, defaults, async (call) => {
      const selection = selectKeys(plan, some);
      if (!plan.escape && options?.force !== true) {
        throw new StoreError(
          "unsupported",
          "a schema with escape: false can match the keys of others, so clear needs { force: true }",
        );
      }
      await engine.overtakeLoads(selection.includes);
      let count = 0;
      for await (const page of pagesOf(selection, call)) {
        await engine.deleteMany(page, call);
        count += page.length;
      }
      return count;
    });
  }

  return {
    ...keyedOperations(engine, build, codec, defaults),
    getOrSet: (values: unknown, load: (values: unknown) => unknown, options?: WriteOptions) =>
      engine.run(options, defaults, (call) => {
        expectFunction("load", load);
        return engine.getOrSet(build(values), () => load(values), codec, call);
      }),
    keys: (...args: unknown[]) => iterate(args, (page) => page),
    entries: (...args: unknown[]) => iterate(args, presentEntries),
    clear,
  };
}
