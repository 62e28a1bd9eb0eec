import { afterEach, describe, expect, test, vi } from "vitest";
import { schema } from "../../src/index.js";
import { memoryBackend } from "../../src/store/backends/memory/index.js";
import { createStore, type StoreOptions } from "../../src/store/index.js";
import { all, deferred, failure, never, survivors, turn } from "./support.js";

afterEach(() => void vi.useRealTimers());

const itemKey = schema<number>()("item:<id:int>", { ttl: "100s" });
const itemsOf = (options?: StoreOptions) => createStore(options).collection(itemKey).of<any>();
const timedOut = { name: "TimeoutError", message: expect.stringContaining("the loader timed out") };

describe("a loader that hangs", () => {
  test("is not joined once its starter has given up", async () => {
    const items = itemsOf();
    const controller = new AbortController();
    const starter = items.getOrSet(1, never, { signal: controller.signal });
    void items.getOrSet(1, () => "joined");
    await turn();
    controller.abort();
    await expect(starter).rejects.toBe(controller.signal.reason);
    expect(await items.getOrSet(1, () => "fresh")).toBe("fresh");
  });

  test.each([
    ["the store", { loadTimeout: "5ms" }, {}],
    ["the call", { loadTimeout: "1h" }, { loadTimeout: "5ms" }],
  ] as const)(
    "fails everybody at the loadTimeout of %s, and its late value is dropped",
    async (_, ofStore, ofCall) => {
      const items = itemsOf(ofStore);
      const gate = deferred<string>();
      const calls = [items.getOrSet(1, () => gate.promise, ofCall), items.getOrSetMany([1], never)];
      await Promise.all(calls.map((call) => expect(call).rejects.toMatchObject(timedOut)));
      gate.resolve("late");
      await turn();
      expect(await items.getOrSet(1, () => "fresh")).toBe("fresh");
    },
  );

  test("is left by a joiner at its own loadTimeout, and joined no more", async () => {
    const items = itemsOf();
    void items.getOrSet(1, never);
    await expect(items.getOrSet(1, never, { loadTimeout: "5ms" })).rejects.toMatchObject(timedOut);
    expect(await items.getOrSet(1, () => "fresh")).toBe("fresh");
  });

  test("holds on to no caller that has aborted", async () => {
    const items = itemsOf();
    const gate = deferred<number>();
    const starter = items.getOrSet(1, () => gate.promise);
    const references: WeakRef<object>[] = [];
    async function joinAndAbort() {
      const [controller, load] = [new AbortController(), () => 2];
      references.push(new WeakRef(controller.signal), new WeakRef(load));
      const call = items.getOrSet(1, load, { signal: controller.signal });
      controller.abort("stop");
      await call.catch(() => {});
    }
    for (let caller = 0; caller < 500; caller++) await joinAndAbort();
    expect(await survivors(references)).toBeLessThan(10);
    gate.resolve(1);
    expect(await starter).toBe(1);
  });
});

test("a load that is slower than all its callers is still stored", async () => {
  const items = itemsOf();
  const [gate, controller] = [deferred<number>(), new AbortController()];
  const call = items.getOrSet(1, () => gate.promise, { signal: controller.signal });
  await turn();
  controller.abort();
  await call.catch(() => {});
  gate.resolve(1);
  await turn();
  expect(await items.get(1)).toBe(1);
});

describe("a loader that waits for itself", () => {
  const refusal = failure("invalid_value", "its own key");

  test.each<[string, (items: ReturnType<typeof itemsOf>) => Promise<unknown>]>([
    ["at once", (items) => items.getOrSet(1, () => 0)],
    ["after an await", async (items) => (await turn(), items.getOrSet(1, () => 0))],
    ["in a batch", (items) => items.getOrSetMany([2, 1], (ids) => ids)],
    ["through another key", (items) => items.getOrSet(2, () => items.getOrSet(1, () => 0))],
  ])("%s is reported", async (_, load) => {
    const items = itemsOf();
    await expect(items.getOrSet(1, () => load(items))).rejects.toEqual(refusal);
    expect(await items.getOrSet(1, () => "fine")).toBe("fine");
  });

  test("through a load that another caller started is reported", async () => {
    const items = itemsOf();
    const needing = (id: number) => async () => (await turn(), items.getOrSet(id, () => 0));
    const calls = [items.getOrSet(1, needing(2)), items.getOrSet(2, needing(1))];
    await Promise.all(calls.map((call) => expect(call).rejects.toEqual(refusal)));
  });

  test.each([
    ["its own key", 1],
    ["a key whose loader needs its own", 2],
  ])("is not confused with one that prefetches %s", async (_, id) => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const items = itemsOf();
    let prefetch: unknown;
    const loaded = await items.getOrSet(1, async () => {
      prefetch = items.getOrSet(id, () => items.getOrSet(1, () => "unused"));
      await turn();
      return "loaded";
    });
    expect([loaded, await prefetch, vi.getTimerCount()]).toEqual(["loaded", "loaded", 0]);
  });

  test("is not confused with a shared dependency, a hit of its batch, or a hook that it does not wait for", async () => {
    const store = createStore();
    const items = store.collection(itemKey).of<number>();
    const base = () => items.getOrSet(0, async () => (await turn(), 5));
    expect(await Promise.all([items.getOrSet(1, base), items.getOrSet(2, base)])).toEqual([5, 5]);
    expect(await items.getOrSetMany([1, 3], async () => [await items.getOrSet(1, () => 0)])).toEqual([5, 5]);

    const seen = deferred<number>();
    store.hook(() => items.getOrSet(4, () => 0).then(seen.resolve, seen.reject), {
      filter: ["log"],
      async: true,
    });
    await items.getOrSet(4, async () => (await store.set("log", 1), await turn(), 6));
    expect(await seen.promise).toBe(6);
  });
});

describe("getOrSetMany", () => {
  test("reads once, loads what is missing once, and answers in order", async () => {
    const backend = memoryBackend();
    const [reads, writes] = [vi.spyOn(backend, "getMany"), vi.spyOn(backend, "setMany")];
    const store = createStore({ backend });
    const items = store.collection(itemKey).of<object>();
    await items.set(2, { id: "stored" });
    const events: string[] = [];
    store.hook(({ type, key }) => events.push(`${type} ${key}`), { events: ["hit", "miss", "batchSet"] });
    const load = vi.fn((ids: number[]) => ids.map((id) => (id === 4 ? undefined : { id })));

    const values = await items.getOrSetMany([3, 2, 1, 3, 4], load);
    expect(values).toEqual([{ id: 3 }, { id: "stored" }, { id: 1 }, { id: 3 }, undefined]);
    expect(values[0]).not.toBe(values[3]);
    expect([reads.mock.calls.length, writes.mock.calls.length]).toEqual([1, 1]);
    expect(events.join()).toBe(
      "hit item:2,miss item:3,miss item:1,miss item:4,batchSet item:3,batchSet item:1",
    );
    await items.getOrSetMany([1, 2, 3], load);
    expect(await items.getOrSetMany([], load)).toEqual([]);
    expect(load.mock.calls).toEqual([[[3, 1, 4]]]);
  });

  test("shares loads with other calls, and is overtaken key by key", async () => {
    const items = itemsOf();
    const gate = deferred();
    const load = vi.fn(async (ids: number[]) => (await gate.promise, ids));
    const calls = [
      items.getOrSet(1, () => "single"),
      items.getOrSetMany([1, 2, 3], load),
      items.getOrSet(3, never),
    ];
    await turn();
    await items.set(2, "newer");
    gate.resolve();
    expect(await Promise.all(calls)).toEqual(["single", ["single", 2, 3], 3]);
    expect([load.mock.calls, await items.getMany([2, 3])]).toEqual([[[[2, 3]]], ["newer", 3]]);
  });

  test.each([[[1]], [[1, 2, 3]], [new Map()], [undefined]])(
    "refuses %o for two keys",
    async (result: any) => {
      const items = itemsOf();
      await expect(items.getOrSetMany([1, 2], () => result)).rejects.toEqual(
        failure("invalid_value", "each of its 2"),
      );
      expect(await all(items.keys())).toEqual([]);
    },
  );
});

test("a loader's undefined is returned and not stored", async () => {
  const items = itemsOf();
  const ttl = vi.fn();
  expect([await items.getOrSet(1, () => undefined, { ttl }), await items.has(1)]).toEqual([undefined, false]);
  expect(ttl).not.toHaveBeenCalled();
});

describe("TTLs", () => {
  function withClock(options?: StoreOptions) {
    vi.useFakeTimers({ toFake: ["Date"] });
    const backend = memoryBackend();
    const ttlsOf = (ids: number[]) => Promise.all(ids.map((id) => backend.ttl(`item:${id}`)));
    return { items: itemsOf({ backend, ...options }), ttlsOf };
  }

  test("may depend on the loaded value", async () => {
    const { items, ttlsOf } = withClock();
    const ttl = (seconds: number) => (seconds ? (`${seconds}s` as const) : undefined);
    await items.getOrSet(1, () => 7, { ttl });
    await items.getOrSetMany([2, 3, 4], () => [8, 0, 9], { ttl });
    expect(await ttlsOf([1, 2, 3, 4])).toEqual([7000, 8000, 100_000, 9000]);
    await expect(items.getOrSet(5, () => -1, { ttl })).rejects.toEqual(
      failure("invalid_value", "what ttl returns"),
    );
  });

  const ids = Array.from({ length: 200 }, (_, id) => id);
  test.each<[string, (items: ReturnType<typeof itemsOf>) => Promise<unknown>]>([
    ["set", (items) => Promise.all(ids.map((id) => items.set(id, id)))],
    ["setMany", (items) => items.setMany(ids.map((id) => [id, id]))],
    ["getOrSet", (items) => Promise.all(ids.map((id) => items.getOrSet(id, () => id)))],
    ["getOrSetMany", (items) => items.getOrSetMany(ids, (missing) => missing)],
  ])("of %s are spread by jitter, and never longer", async (_, write) => {
    const { items, ttlsOf } = withClock({ jitter: 0.1 });
    await write(items);
    const ttls = await ttlsOf(ids);
    expect(ttls.filter((ttl) => !(Number.isInteger(ttl) && ttl! >= 90_000 && ttl! <= 100_000))).toEqual([]);
    expect(new Set(ttls).size).toBeGreaterThan(10);
  });

  test("jitter neither gives an entry a TTL nor takes one away", async () => {
    const backend = memoryBackend();
    const set = vi.spyOn(backend, "set");
    const store = createStore({ backend, jitter: 1 });
    await store.set("a", 1);
    await store.set("b", 1, { ttl: "1ms" });
    expect(set.mock.calls.map(([, , options]) => options?.ttlMs)).toEqual([undefined, 1]);
  });
});

test.each([
  { jitter: 10 },
  { jitter: NaN },
  { jitter: "0.1" },
  { timeout: 50 },
  { loadTimeout: "0s" },
  { failOpen: 1 },
])("%o is refused", (options: any) => {
  expect(() => createStore(options)).toThrow(failure("invalid_value", `${Object.keys(options)[0]} must be`));
});
