import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { schema } from "../../src/index.js";
import { fileBackend } from "../../src/store/backends/file/index.js";
import { memoryBackend } from "../../src/store/backends/memory/index.js";
import { tieredBackend } from "../../src/store/backends/tiered/index.js";
import { encrypted } from "../../src/store/encoders/encrypted.js";
import { json } from "../../src/store/encoders/json/index.js";
import { type Backend, createStore, type StoreOptions } from "../../src/store/index.js";
import { all, deferred, failure, faulty, never, turn } from "./support.js";

const itemKey = schema("item:<group:int>:<id:int>");
const item = { group: 0, id: 0 };

function onFiles(): StoreOptions {
  const folder = mkdtempSync(join(tmpdir(), "keyschema-order-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return { backend: fileBackend({ dir: folder }) };
}

test.each([
  ["plain JSON", () => ({})],
  ["encrypted", () => ({ encoder: encrypted(json(), { keys: [new Uint8Array(32)] }) })],
  ["files", onFiles],
])("with %s, the later call wins", async (_, options) => {
  const store = createStore(options());
  for (let round = 0; round < 10; round++) {
    await Promise.all([store.set("session", round), store.delete("session")]);
    await Promise.all([store.setMany([["k", "batch"]]), store.set("k", round)]);
    expect(await store.getMany(["session", "k"])).toEqual([undefined, round]);
  }
});

describe("random calls that are not awaited give what they give one at a time", () => {
  function randomInts(seed: number) {
    return (below: number) =>
      Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * below);
  }
  type Random = ReturnType<typeof randomInts>;

  async function pause(random: Random) {
    for (let ticks = random(4) ** 3; ticks > 0; ticks--) await null;
  }

  /** Each call is held up both before and after it takes effect. */
  function delaying(
    random: Random,
    methods = ["get", "set", "delete", "getMany", "setMany", "deleteMany", "ttl"],
  ) {
    const inner: any = memoryBackend();
    const delayed =
      (method: string) =>
      async (...args: unknown[]) => {
        await pause(random);
        return inner[method](...args).finally(() => pause(random));
      };
    return {
      ...Object.fromEntries(methods.map((method) => [method, delayed(method)])),
      async *list(prefix: string) {
        for await (const key of inner.list(prefix)) yield (await pause(random), key);
      },
    } as Backend;
  }

  const slowJson = (random: Random) => ({
    encode: async (value: unknown) => (await pause(random), json().encode(value)),
    decode: async (bytes: Uint8Array) => (await pause(random), json().decode(bytes)),
  });

  /** A call, as its method and arguments, and its result on a plain map. */
  function randomCall(
    random: Random,
    model: Map<string, number>,
    value: number,
  ): [string, unknown[], unknown] {
    const pick = () => ({ group: random(2), id: random(3) });
    const [one, some] = [pick(), Array.from({ length: random(4) }, pick)];
    const [key, keys] = [itemKey.build(one), some.map((values) => itemKey.build(values))];
    switch (random(10)) {
      case 0:
        return ["get", [one], model.get(key)];
      case 1:
        return ["has", [one], model.has(key)];
      case 2:
        return ["getMany", [some], keys.map((key) => model.get(key))];
      case 3:
        return ["delete", [one], void model.delete(key)];
      case 4:
        return ["deleteMany", [some], keys.forEach((key) => model.delete(key))];
      case 5: {
        const cleared = [...model.keys()].filter((key) => key.startsWith(`item:${one.group}:`));
        return ["clear", [{ group: one.group }], cleared.filter((key) => model.delete(key)).length];
      }
      case 6:
      case 7: {
        const entries = some.map((values, index) => [values, value + index]);
        return ["setMany", [entries], keys.forEach((key, index) => model.set(key, value + index))];
      }
      default:
        return ["set", [one, value], void model.set(key, value)];
    }
  }

  test.each<[string, (random: Random) => StoreOptions]>([
    ["native batches", (random) => ({ backend: delaying(random) })],
    [
      "single calls",
      (random) => ({ backend: delaying(random, ["get", "set", "delete"]), encoder: slowJson(random) }),
    ],
    ["a timeout", (random) => ({ backend: delaying(random), encoder: slowJson(random), timeout: "1m" })],
    [
      "tiers",
      (random) => ({
        backend: tieredBackend([delaying(random), delaying(random)]),
        encoder: slowJson(random),
      }),
    ],
  ])("with %s", async (_, options) => {
    for (let seed = 1; seed <= 25; seed++) {
      const random = randomInts(seed);
      const items: any = createStore(options(random)).collection(itemKey).of();
      const model = new Map<string, number>();
      const [results, expected]: [Promise<unknown>[], unknown[]] = [[], []];
      for (let step = 0; step < 60; step++) {
        const [method, args, result] = randomCall(random, model, step * 10);
        results.push(items[method](...args));
        expected.push(result);
        if (!random(3)) await pause(random);
      }
      expect(await Promise.all(results), `seed ${seed}`).toEqual(expected);
      expect(new Map(await all<any>(items.entries())), `seed ${seed}`).toEqual(model);
    }
  });
});

describe("a key's turn", () => {
  test("is shared by reads, and holds up no other key", async () => {
    const calls: string[] = [];
    const store = createStore({
      backend: faulty((method) => calls.push(method) && method === "get" && never()),
    });
    void Promise.all([store.get("k"), store.has("k"), store.delete("k")]);
    await store.set("other", 1);
    expect(calls).toEqual(["get", "get", "set"]);
  });

  test("is held by neither a loader nor a hook", async () => {
    const store = createStore();
    const items = store.collection(itemKey).of<number>();
    store.hook(never, { events: ["batchSet", "batchDelete"] });
    void items.getOrSet(item, never);
    void items.setMany([[item, 1]]);
    await turn();
    void items.clear();
    await items.set(item, 2);
    expect(await items.get(item)).toBe(2);
  });

  test.each(["set", "get", "getOrSet"])("is given up by an aborted %s", async (method) => {
    const stall = vi.fn().mockImplementationOnce(never);
    const items: any = createStore({ backend: faulty(stall) })
      .collection(itemKey)
      .of();
    const controller = new AbortController();
    const args = { set: [1], get: [], getOrSet: [() => 1] }[method]!;
    const stuck = items[method](item, ...args, { signal: controller.signal });
    const next = items.set(item, 2);
    await turn();
    controller.abort();
    await expect(stuck).rejects.toBe(controller.signal.reason);
    await next;
    expect(await items.get(item)).toBe(2);
  });

  test("does not pass to those behind a call that aborts or fails while it waits", async () => {
    const gate = deferred();
    const sets = vi.fn().mockReturnValueOnce(gate.promise);
    const store = createStore({ backend: faulty((method) => method === "set" && sets()) });
    const controller = new AbortController();
    const calls = [
      store.set("k", 1),
      store.set("k", 2, { signal: controller.signal }).catch(() => "aborted"),
      store.setMany([["k", undefined]]).catch(() => "refused"),
      store.get("k"),
    ];
    controller.abort();
    await turn();
    gate.resolve();
    expect(await Promise.all(calls)).toEqual([undefined, "aborted", "refused", 1]);
    expect(sets).toHaveBeenCalledOnce();
  });

  test("is waited for with the value as it was at the call", async () => {
    const store = createStore();
    const [bytes, value] = [Uint8Array.of(1), { n: 1 }];
    const writes = [store.deleteMany(["raw", "k"]), store.setRaw("raw", bytes), store.set("k", value)];
    bytes[0] = value.n = 2;
    await Promise.all(writes);
    expect([await store.getRaw("raw"), await store.get("k")]).toEqual([Uint8Array.of(1), { n: 1 }]);
  });

  test("is not held by a clear that is still listing", async () => {
    const items = createStore({ backend: faulty((method) => method === "list" && never()) })
      .collection(itemKey)
      .of();
    await items.set(item, 1);
    void items.clear();
    expect(await items.get(item)).toBeUndefined();
  });
});

describe("close", () => {
  test("first finishes the calls that it had accepted, with their hooks", async () => {
    const log: string[] = [];
    const backend = { ...faulty(turn), close: async () => void log.push("closed") };
    const store = createStore({ backend, encoder: encrypted(json(), { keys: [new Uint8Array(32)] }) });
    const items = store.collection(itemKey).of<number>();
    store.hook(async ({ key }) => log.push(`${key} is ${await store.get(key)}`), {
      filter: ["a"],
      async: true,
    });
    const calls = Promise.all([
      store.setMany([["a", 1]]),
      items.set(item, 2),
      items.getOrSet(item, () => 3),
      items.clear(),
    ]);
    const closing = store.close();
    await expect(store.get("a")).rejects.toEqual(failure("closed"));
    await closing;
    expect(log).toEqual(["a is 1", "closed"]);
    expect(await all(backend.list!(""))).toEqual(["a"]);
    expect(await calls).toEqual([undefined, undefined, 2, 1]);
  });

  test("waits for no loader and no open listing, and a late value is given but not stored", async () => {
    const backend = memoryBackend();
    const store = createStore({ backend });
    await store.set("a", 1);
    await store.list()[Symbol.asyncIterator]().next();
    const gate = deferred<number>();
    const loading = store
      .collection(itemKey)
      .of<number>()
      .getOrSet(item, () => gate.promise);
    await store.close();
    gate.resolve(7);
    expect([await loading, await all(backend.list(""))]).toEqual([7, ["a"]]);
  });
});

test.each([false, true])(
  "a validator may read the keys that are being written (after an await: %s)",
  async (waits) => {
    const store = createStore();
    const seen: boolean[] = [];
    async function validate(value: unknown) {
      if (waits) await turn();
      seen.push(await store.has("item:0:0"));
      return { value };
    }
    const items = store.collection(itemKey).of({ "~standard": { version: 1, vendor: "test", validate } });
    const writing = items.set(item, 1);
    expect(await store.has("item:0:0")).toBe(true);
    await writing;
    await items.setMany([[item, 2]]);
    expect(seen).toEqual([false, false, true, true]);
  },
);
