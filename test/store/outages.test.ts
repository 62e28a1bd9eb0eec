import { setTimeout as sleep } from "node:timers/promises";
import { afterEach, describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { schema } from "../../src/index.js";
import { memoryBackend } from "../../src/store/backends/memory/index.js";
import { type Backend, createStore, type StoreOptions } from "../../src/store/index.js";
import { all, failure, faulty, never } from "./support.js";

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

const itemKey = schema<number>()("item:<id:int>");
const timedOut = failure("backend_failed", "timed out after");

describe("timeout", () => {
  test("aborts the backend's signal, and passes the key to the next call", async () => {
    const backend = memoryBackend();
    const set = vi.spyOn(backend, "set").mockImplementationOnce(never);
    const store = createStore({ backend, timeout: "5ms" });
    const [first, second] = [store.set("k", 1), store.set("k", 2)];
    await expect(first).rejects.toEqual(timedOut);
    await second;
    expect(await store.get("k")).toBe(2);
    expect(set.mock.calls.map(([, , options]) => options!.signal!.aborted)).toEqual([true, false]);
  });

  test("keeps the line for a busy key from growing during an outage", async () => {
    const before = vi.fn<() => unknown>(never);
    const store = createStore({ backend: faulty(before), timeout: "5ms" });
    const errors = await Promise.all(
      Array.from({ length: 100 }, () => store.set("k", 1).catch((error) => error)),
    );
    expect(errors).toEqual(errors.map(() => timedOut));
    expect(before).toHaveBeenCalledTimes(2);
    before.mockImplementation(() => {});
    expect(await store.get("k")).toBeUndefined();
  });

  test("counts neither a loader, nor the wait for a turn, nor the time that a listing is left open", async () => {
    vi.useFakeTimers();
    const wait = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
    const store = createStore({ backend: faulty(() => wait(60)), timeout: "100ms" });
    async function work() {
      await Promise.all([1, 2, 3, 4].map((n) => store.set("k", n)));
      await store
        .collection(itemKey)
        .of()
        .getOrSet(1, async () => (await wait(500), 1));
      const keys = [];
      for await (const key of store.list()) keys.push((await wait(500), key));
      return keys;
    }
    const [keys] = await Promise.all([work(), vi.advanceTimersByTimeAsync(5000)]);
    expect([keys, vi.getTimerCount()]).toEqual([["k", "item:1"], 0]);
  });

  test("bounds each request of a listing that needs many to find a key", async () => {
    vi.useFakeTimers();
    const list: Backend["list"] = async function* (_, options) {
      for (let page = 0; page < 10; page++) {
        options?.signal?.throwIfAborted();
        await new Promise((resolve) => setTimeout(resolve, 60));
      }
      yield "rare";
    };
    const store = createStore({ backend: { ...memoryBackend(), list }, timeout: "100ms" });
    const [keys] = await Promise.all([all(store.list()), vi.advanceTimersByTimeAsync(1000)]);
    expect(keys).toEqual(["rare"]);
  });

  test("bounds close", async () => {
    const store = createStore({ backend: { ...memoryBackend(), close: never }, timeout: "5ms" });
    await expect(store.close()).rejects.toEqual(timedOut);
  });

  test("that is too long for a timer does not fire at once", async () => {
    expect(await createStore({ backend: faulty(() => sleep(5)), timeout: "9w" }).has("k")).toBe(false);
  });
});

describe("failOpen", () => {
  function cache(options?: StoreOptions) {
    const reports: string[] = [];
    const store = createStore({
      failOpen: true,
      onError(error: any, { type, key, fingerprint }) {
        reports.push(`${error.code} ${type} ${key} ${fingerprint === itemKey.fingerprint}`);
      },
      ...options,
    });
    return { store, items: store.collection(itemKey).of<number>(), reports };
  }

  test.each([
    ["fails", () => Promise.reject(new Error("down"))],
    ["hangs", never],
  ])("gives the loader's value when the backend %s, while other calls still reject", async (_, fault) => {
    const { store, items, reports } = cache({ backend: faulty(fault), timeout: "5ms" });
    const hook = vi.fn();
    store.hook(hook);
    const load = vi.fn(() => 7);
    expect(await Promise.all([items.getOrSet(1, load), items.getOrSet(1, load)])).toEqual([7, 7]);
    expect(await items.getOrSetMany([2], (ids) => ids)).toEqual([2]);
    expect(reports).toEqual([
      "backend_failed miss item:1 true",
      "backend_failed set item:1 true",
      "backend_failed miss item:2 true",
      "backend_failed batchSet item:2 true",
    ]);
    expect([load.mock.calls.length, hook.mock.calls.length]).toEqual([1, 0]);
    for (const call of [() => items.get(1), () => items.set(1, 1), () => items.delete(1)]) {
      await expect(call()).rejects.toEqual(failure("backend_failed"));
    }
  });

  test.each([
    ["a validator", z.object({ id: z.number() })],
    ["an asynchronous validator", z.object({ id: z.number() }).refine(async () => true)],
  ])("overwrites entries that do not decode or fail %s", async (_, validator) => {
    const { store, reports } = cache();
    const items = store.collection(itemKey).of(validator);
    await store.setRaw("item:1", Buffer.from("{"));
    await store.setMany([
      ["item:2", {}],
      ["item:3", { id: 30 }],
      ["item:4", {}],
    ]);
    const load = (ids: number[]) => ids.map((id) => ({ id }));
    expect(await items.getOrSetMany([1, 2, 3], load)).toEqual(load([1, 2, 30]));
    expect(await items.getOrSet(4, (id) => ({ id }))).toEqual({ id: 4 });
    expect(await items.getMany([1, 2, 3, 4])).toEqual(load([1, 2, 30, 4]));
    expect(reports).toEqual([1, 2, 4].map((id) => `decode_failed miss item:${id} true`));
  });

  test("loads for a caller whose validator refuses what the load that it joined found", async () => {
    const { store, items, reports } = cache();
    await items.set(1, 1);
    const texts = store.collection(itemKey).of(z.string());
    expect(await Promise.all([items.getOrSet(1, never), texts.getOrSet(1, () => "one")])).toEqual([1, "one"]);
    expect(reports).toEqual(["decode_failed miss item:1 true"]);
  });

  test("hides neither a loader's failure, nor its invalid value, nor an abort", async () => {
    const { store, items, reports } = cache();
    const reason = new Error("no");
    await expect(items.getOrSet(1, () => Promise.reject(reason))).rejects.toBe(reason);
    const texts = store.collection(itemKey).of(z.string());
    await expect(texts.getOrSet(1, () => 1 as never)).rejects.toEqual(failure("invalid_value"));
    await expect(items.getOrSet(1, never, { signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
    expect(reports).toEqual([]);
  });

  test.each([undefined, () => JSON.parse("{")])(
    "logs where onError is missing or throws",
    async (onError) => {
      const log = vi.spyOn(console, "error").mockImplementation(() => {});
      const { store, items } = cache({ onError });
      await store.setRaw("item:1", new Uint8Array());
      expect(await items.getOrSet(1, () => 1)).toBe(1);
      await vi.waitFor(() => expect(log).toHaveBeenCalledOnce());
    },
  );
});

describe("a backend's reply", () => {
  const giving = (reply: any) =>
    createStore({ backend: { ...memoryBackend(), get: async () => reply, getMany: async () => [reply] } });

  test.each(["text", "", 0, false, [1], {}])("of %j is backend_failed", async (reply) => {
    const store = giving(reply);
    const loading = store.collection(itemKey).of().getOrSet(1, never);
    const calls = [store.getRaw("k"), store.get("k"), store.has("k"), store.getMany(["k"]), loading];
    await Promise.all(
      calls.map((call) => expect(call).rejects.toEqual(failure("backend_failed", "Uint8Array"))),
    );
  });

  test("of null is a miss", async () => {
    expect([await giving(null).getRaw("k"), await giving(null).getMany(["k"])]).toEqual([
      undefined,
      [undefined],
    ]);
  });
});
