import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import type { createStore as CreateStore, Store } from "../../src/store/index.js";
import { faulty, turn } from "./support.js";

type Loop = (store: Store, key: string) => unknown;

const twoWrites: Loop = async ({ set }) => (await set("a", 1), await set("b", 1));
const afterAnAwait: Loop = async (store, key) => (await null, twoWrites(store, key));
const newKeys = (store: Store, key: string) => ["a", "b"].forEach((end) => void store.set(key + end, 1));
const fanOut: Loop = ({ set }) => Promise.all(["a", "b", "c", "d"].map((key) => set(key, 1)));

describe.each([
  ["with AsyncLocalStorage", true],
  ["without AsyncLocalStorage", false],
])("%s", { timeout: 180_000 }, (_, hasStorage) => {
  let createStore: typeof CreateStore;
  beforeAll(async () => {
    vi.resetModules();
    if (!hasStorage) vi.spyOn(process, "getBuiltinModule").mockReturnValue(undefined);
    ({ createStore } = await import("../../src/store/index.js"));
  });
  afterAll(() => void vi.restoreAllMocks());

  async function expectStopped(loop: Loop, async: boolean, backend?: ReturnType<typeof faulty>) {
    const messages = new Set<string>();
    const store = createStore({ backend, onError: (error: any) => messages.add(error.message) });
    let runs = 0;
    store.hook(({ key }) => (runs++, loop(store, key)), { async, timeout: "1h" });
    await store.set("k", 1);
    for (let before = -1; before !== runs;) {
      before = runs;
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
    expect([...messages]).toEqual([expect.stringContaining("trigger itself")]);
    return runs;
  }

  test.each(hasStorage ? [false, true] : [false])(
    "a hook that awaits two writes of its own is stopped (async: %s)",
    async (async) => {
      expect(await expectStopped(twoWrites, async)).toBeLessThan(5000);
    },
  );

  test("a hook that makes them after an await is stopped", () => expectStopped(afterAnAwait, false));

  if (hasStorage) {
    test("a hook that fans out is stopped", () => expectStopped(fanOut, false));
    test("a hook that keeps writing new keys is stopped, and timers fire meanwhile", async () => {
      let [ticks, ticksSeen] = [0, 0];
      const timer = setInterval(() => ticks++);
      await expectStopped((store, key) => ((ticksSeen = ticks), newKeys(store, key)), false);
      clearInterval(timer);
      expect(ticksSeen).toBeGreaterThan(0);
    });
    test("a chain of new keys is stopped, and sooner if its hook awaits nothing first", async () => {
      expect(await expectStopped((store, key) => store.set(`${key}+`, 1), false)).toBe(16);
      expect(
        await expectStopped(async (store, key) => (await null, store.set(`${key}+`, 1)), false),
      ).toBeLessThan(1010);
    });
    test("a loop over a slow backend is stopped", () => expectStopped(afterAnAwait, false, faulty(turn)));
  }

  test("120,000 parallel writes all reach their hook", async () => {
    const onError = vi.fn();
    const store = createStore({ onError });
    let seen = 0;
    store.hook(async () => (await null, seen++), { timeout: "1h" });
    await Promise.all(Array.from({ length: 120_000 }, (_, n) => store.set(`k${n}`, n)));
    expect([seen, onError.mock.calls.length]).toEqual([120_000, 0]);
  });

  test("a hook that looks up its next key may follow a long chain", async () => {
    const onError = vi.fn();
    const store = createStore({ onError });
    await store.setMany(Array.from({ length: 100 }, (_, n) => [`next:${n}`, `${n + 1}`] as const));
    await store.set("100", "dependent");
    store.hook(
      async ({ key }) => {
        const next = await store.get<string>(`next:${key}`);
        if (next) await store.delete(next);
      },
      { timeout: "1h" },
    );
    await store.delete("0");
    expect([await store.has("100"), onError.mock.calls]).toEqual([false, []]);
  });

  test("a hook may follow a short chain, or write again from a timer", async () => {
    const onError = vi.fn();
    const store = createStore({ onError });
    store.hook(async ({ key }) => {
      const n = Number(key);
      if (n < 10) await store.set(`${n + 1}`, 1);
      else if (n < 50) setImmediate(() => void store.set(`${n + 1}`, 1));
    });
    await store.set("0", 1);
    await vi.waitFor(async () => expect(await store.has("50")).toBe(true), 10_000);
    expect(onError).not.toHaveBeenCalled();
  });
});
