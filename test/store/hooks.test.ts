import { AsyncLocalStorage } from "node:async_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { afterEach, expect, test, vi } from "vitest";
import { schema } from "../../src/index.js";
import { createStore, type HookOptions } from "../../src/store/index.js";
import { deferred, failure, faulty, never, turn } from "./support.js";

afterEach(() => void vi.restoreAllMocks());

const itemKey = schema("item:<id>");

function watched(options?: HookOptions, store = createStore({ prefix: "p:" })) {
  const seen: string[] = [];
  const remove = store.hook(
    ({ type, key, value, fingerprint }) =>
      seen.push([type, key, value && Buffer.from(value), fingerprint].filter(Boolean).join(" ")),
    options,
  );
  return { store, seen, remove };
}

test("each write is told once for each key, until the hook is removed", async () => {
  const { store, seen, remove } = watched();
  await store.set("a", 1);
  await store.get("a");
  await store.setRaw("b", Buffer.from("x"));
  await store.delete("a");
  await store.setMany([
    ["c", 1],
    ["d", 2],
    ["c", 3],
  ]);
  await store.deleteMany(["c", "c"]);
  await store.collection(itemKey).of().set({ id: 1 }, 5);
  remove();
  await store.set("e", 1);
  expect(seen).toEqual([
    "set a 1",
    "setRaw b x",
    "delete a",
    "batchSet c 3",
    "batchSet d 2",
    "batchDelete c",
    `set item:1 5 ${itemKey.fingerprint}`,
  ]);
});

test("hits and misses come when asked for", async () => {
  const { store, seen } = watched({ events: ["hit", "miss", "set"] });
  const items = store.collection(itemKey).of();
  await items.getOrSet({ id: 1 }, () => 7);
  await items.getOrSet({ id: 1 }, () => 8);
  await store.getMany(["item:1", "none"]);
  await store.get("none");
  expect(seen.map((line) => line.replace(` ${itemKey.fingerprint}`, ""))).toEqual([
    "miss item:1",
    "set item:1 7",
    "hit item:1 7",
    "hit item:1 7",
    "miss none",
    "miss none",
  ]);
});

test("a failed operation tells no hook", async () => {
  const { store, seen } = watched(
    {},
    createStore({ backend: faulty(() => Promise.reject(new Error("down"))) }),
  );
  await expect(store.set("a", 1)).rejects.toEqual(failure("backend_failed", "down"));
  expect(seen).toEqual([]);
});

test.each([
  [{ prefix: "item:" }],
  [{ suffix: "1" }],
  [["item:1", "item:21"]],
  [/item/g],
  [itemKey],
  [(key: string) => key !== "x"],
])("filter %#", async (filter) => {
  const { store, seen } = watched({ filter });
  await store.deleteMany(["item:1", "item:21", "x"]);
  expect(seen).toEqual(["batchDelete item:1", "batchDelete item:21"]);
});

test.each([
  { filter: "item:" },
  { filter: { prefix: undefined } },
  { events: ["put"] },
  { timeout: 5 },
  { event: [] },
])("%j is refused", (options) => {
  expect(() => createStore().hook(() => {}, options as any)).toThrow(failure("invalid_value"));
});

test("a hook runs in its caller's async context", async () => {
  const context = new AsyncLocalStorage<string>();
  const store = createStore();
  const seen: unknown[] = [];
  store.hook(({ key }) => seen.push([key, context.getStore()]));
  await Promise.all(["a", "b"].map((key) => context.run(key, () => store.set(key, 1))));
  expect(seen).toEqual([
    ["a", "a"],
    ["b", "b"],
  ]);
});

test.each([
  ["throws", () => JSON.parse("{"), "JSON"],
  ["rejects", () => Promise.reject(new Error("no")), "no"],
  ["hangs", never, "timed out after 5 ms"],
])("a hook that %s fails nothing, and is reported to the nearest handler", async (_, hook, message) => {
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  const [own, ofStore] = [vi.fn(), vi.fn()];
  const store = createStore({ onError: ofStore });
  store.hook(hook, { timeout: "5ms", onError: own });
  store.hook(hook, { timeout: "5ms", async: true });
  const bare = createStore();
  bare.hook(hook, { timeout: "5ms" });
  await Promise.all([store.set("k", 1), bare.set("k", 1)]);
  await store.close();
  const error = expect.objectContaining({ message: expect.stringContaining(message) });
  for (const handler of [own, ofStore])
    expect(handler.mock.calls).toEqual([[error, expect.objectContaining({ key: "k" })]]);
  expect(log.mock.calls).toEqual([[expect.any(String), error]]);
});

test("a hook that times out gets an aborted signal, and is reported once", async () => {
  const onError = vi.fn();
  const store = createStore({ onError });
  const signals: AbortSignal[] = [];
  store.hook(({ key, signal }) => signals.push(signal) && key === "slow" && sleep(60_000, null, { signal }), {
    timeout: "5ms",
  });
  await store.deleteMany(["quick", "slow"]);
  await turn();
  expect(signals.map((signal) => signal.reason?.name)).toEqual([undefined, "TimeoutError"]);
  expect(onError).toHaveBeenCalledOnce();
});

test("a hook cannot change what another hook, the caller or the store has", async () => {
  const store = createStore();
  const events = ["set", "hit"] as const;
  store.hook((event) => Object.assign(event, { key: "changed" }).value!.fill(57), { events });
  const { seen } = watched({ events }, store);
  await store.set("k", 1);
  expect([await store.get("k"), seen]).toEqual([1, ["set k 1", "hit k 1"]]);
});

test("a failing onError is logged", async () => {
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  const store = createStore({ onError: () => Promise.reject(new Error("twice")) });
  store.hook(() => Promise.reject(new Error("once")));
  await store.set("k", 1);
  await turn();
  expect(log.mock.calls[0]![1]).toHaveProperty("message", "twice");
});

test("close waits for an async hook, which can still use the store", async () => {
  const store = createStore();
  const gate = deferred();
  const order: unknown[] = [];
  store.hook(async () => (await gate.promise, order.push(await store.get("k"))), { async: true });
  await store.set("k", 1);
  const closing = store.close().then(() => order.push("closed"));
  await turn();
  gate.resolve();
  await closing;
  expect(order).toEqual([1, "closed"]);
});

test("a hook can read and write the key it is told about", async () => {
  const store = createStore();
  const items = store.collection(itemKey).of<number>();
  store.hook(async () => store.set("copy", await items.getOrSet({ id: 1 }, () => 2)), { filter: itemKey });
  await items.getOrSet({ id: 1 }, () => 1);
  expect(await store.get("copy")).toBe(1);
});

test.each([
  ["at once", false, false],
  ["at once, not waited for", true, false],
  ["after an await", false, true],
])("a hook that triggers itself %s is stopped and reported", async (_, async, waits) => {
  const onError = vi.fn();
  const store = createStore({ onError });
  store.hook(async () => (waits && (await null), store.set("k", 2)), { async, timeout: "1m" });
  await store.set("k", 1);
  await turn();
  expect(onError.mock.calls.map(([error]) => error.message)).toEqual([
    expect.stringContaining("trigger itself"),
  ]);
});
