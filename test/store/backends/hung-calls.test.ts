// The backends that keep a queue of their own for each key, over a driver that stalls.
import { MemoryLevel } from "memory-level";
import memoryDriver from "unstorage/drivers/memory";
import { afterEach, describe, expect, it, vi } from "vitest";
import { levelBackend } from "../../../src/store/backends/level.js";
import { unstorageBackend } from "../../../src/store/backends/unstorage/index.js";
import { createStore, type Store } from "../../../src/store/index.js";
import { deferred, turn } from "../support.js";

afterEach(() => void vi.restoreAllMocks());

/** Holds up the next call of the method. */
function stall(driver: any, method: string) {
  const [reached, released] = [deferred(), deferred()];
  let isFirst = true;
  const original = driver[method].bind(driver);
  driver[method] = async (...args: unknown[]) => {
    if (isFirst) await ((isFirst = false), reached.resolve(), released.promise);
    return original(...args);
  };
  return { reached: reached.promise, release: () => (released.resolve(), turn()) };
}

async function abandon(call: (options: { signal: AbortSignal }) => Promise<unknown>, when: Promise<unknown>) {
  const controller = new AbortController();
  const result = call({ signal: controller.signal });
  await when;
  controller.abort();
  await expect(result).rejects.toBe(controller.signal.reason);
}

async function expire(store: Store) {
  await store.set("k", "old", { ttl: "1s" });
  vi.spyOn(Date, "now").mockReturnValue(Date.now() + 5000);
}

describe.each([
  {
    name: "level",
    open: () => new MemoryLevel(),
    backendOf: levelBackend,
    methods: { set: "put", setMany: "batch", delete: "del", recheck: "getMany", sweep: "batch" },
    readsBeforeRecheck: 0,
  },
  {
    name: "unstorage",
    open: memoryDriver,
    backendOf: unstorageBackend,
    methods: {
      set: "setItem",
      setMany: "setItem",
      delete: "removeItem",
      recheck: "getItem",
      sweep: "removeItem",
    },
    readsBeforeRecheck: 1,
  },
])("$name", ({ open, backendOf, methods, readsBeforeRecheck }) => {
  function setUp() {
    const driver: any = open();
    return { driver, store: createStore({ backend: backendOf(driver) }) };
  }

  it.each([
    ["set", ["k", 1]],
    ["setMany", [[["k", 1]]]],
    ["delete", ["k"]],
  ])("frees the key of a %s that is given up on", async (name, args) => {
    const { driver, store } = setUp();
    await abandon((options) => store[name](...args, options), stall(driver, methods[name]).reached);
    await store.set("k", "new");
    expect(await store.get("k")).toBe("new");
  });

  it("frees the key of a sweep that is given up on while it reads, and then deletes nothing", async () => {
    const { driver, store } = setUp();
    await expire(store);
    const read = driver[methods.recheck].bind(driver);
    const [reached, released] = [deferred(), deferred()];
    let skipped = readsBeforeRecheck;
    driver[methods.recheck] = async (...args: unknown[]) => {
      const reply = await read(...args);
      if (skipped-- === 0) await (reached.resolve(), released.promise);
      return reply;
    };
    await abandon(store.sweep, reached.promise);
    await store.set("k", "new");
    released.resolve();
    await turn();
    expect(await store.get("k")).toBe("new");
  });

  it("keeps a write from passing a sweep's delete", async () => {
    const { driver, store } = setUp();
    await expire(store);
    const { reached, release } = stall(driver, methods.sweep);
    await abandon(store.sweep, reached);
    const writing = store.set("k", "new");
    await turn();
    await release();
    await writing;
    expect(await store.get("k")).toBe("new");
  });
});

it("never has two writes under way on one file, and drops those that gave up waiting", async () => {
  const driver = { ...memoryDriver(), name: "fs" };
  const store = createStore({ backend: unstorageBackend(driver) });
  const { reached, release } = stall(driver, "setItem");
  const writes = vi.spyOn(driver, "setItem");
  await abandon((options) => store.set("k", 1, options), reached);
  await abandon((options) => store.set("k", 2, options), turn());
  const writing = store.set("k", 3);
  await turn();
  expect(writes).toHaveBeenCalledTimes(1);
  await release();
  await writing;
  expect([await store.get("k"), writes.mock.calls.length]).toEqual([3, 2]);
});
