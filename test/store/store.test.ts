import { getEventListeners } from "node:events";
import { describe, expect, test, vi } from "vitest";
import { memoryBackend } from "../../src/store/backends/memory/index.js";
import { schema } from "../../src/index.js";
import { createStore, type Store } from "../../src/store/index.js";
import { all, deferred, failure, faulty, never, turn } from "./support.js";

test.each([null, 0, "", false, { a: [1] }])("%j is a value", async (value) => {
  const { get, set, has } = createStore();
  expect([await get("k"), await has("k")]).toEqual([undefined, false]);
  await set("k", value);
  expect([await get("k"), await has("k")]).toEqual([value, true]);
});

test("raw bytes pass the encoder, and undecodable ones are no miss", async () => {
  const store = createStore();
  await store.setRaw("k", Uint8Array.of(123));
  expect([...(await store.getRaw("k"))!]).toEqual([123]);
  await expect(store.get("k")).rejects.toEqual(failure("decode_failed"));
  await expect(store.getMany(["none", "k"])).rejects.toEqual(failure("decode_failed"));
  await store.setRaw("k", new Uint8Array());
  expect((await store.getRaw("k"))?.length).toBe(0);
  await expect(store.get("k")).rejects.toEqual(failure("decode_failed"));
});

describe.each([
  ["native batches", memoryBackend],
  ["three methods", () => faulty(() => {})],
])("with %s", (_, backend) => {
  test("batches keep their order, and the last write wins", async () => {
    const store = createStore({ backend: backend(), prefix: "p:" });
    const keys = Array.from({ length: 100 }, (_, n) => `k${n}`);
    await store.setMany([...keys.map((key) => [key, key] as const), ["k1", "again"]]);
    await store.deleteMany(["k0", "k0", "missing"]);
    expect(await store.getMany([...keys, "k1"])).toEqual([undefined, "again", ...keys.slice(2), "again"]);
    expect(await store.getMany([])).toEqual([]);
  });
});

test("an asynchronous encoder works in batches", async () => {
  const encoder = {
    encode: async (n: any) => Uint8Array.of(n),
    decode: async (bytes: Uint8Array) => bytes[0],
  };
  const store = createStore({ encoder });
  const numbers = Array.from({ length: 40 }, (_, n) => n);
  await store.setMany(numbers.map((n) => [`k${n}`, n]));
  expect(await store.getMany(numbers.map((n) => `k${n}`))).toEqual(numbers);
});

test("a prefix is hidden from callers and keeps stores apart", async () => {
  const backend = memoryBackend();
  const [a, b] = ["a:", "b:"].map((prefix) => createStore({ backend, prefix })) as [Store, Store];
  await a.setMany([
    ["x1", 1],
    ["x*", 2],
    ["y", 3],
  ]);
  await b.set("x2", 4);
  expect([await all(a.list()), await all(a.list("x*"))]).toEqual([["x*", "x1", "y"], ["x*"]]);
  expect(await all(b.list({ signal: new AbortController().signal }))).toEqual(["x2"]);
  expect(await all(backend.list!("b"))).toEqual(["b:x2"]);
});

test("ttl reaches the backend", async () => {
  const backend = memoryBackend();
  await createStore({ backend }).set("k", 1, { ttl: "1h" });
  expect(await backend.ttl!("k")).toBeGreaterThan(3_500_000);
});

test.each<[(store: any) => Promise<unknown>, string, string]>([
  [(store) => store.get(""), "invalid_key", "cannot be empty"],
  [(store) => store.get(7), "invalid_key", "must be a string"],
  [(store) => store.set("\ud800", 1), "invalid_key", "lone surrogate"],
  [(store) => all(store.list("")), "invalid_key", "a prefix cannot be empty"],
  [(store) => store.set("k", undefined), "invalid_value", "undefined cannot be stored"],
  [(store) => store.setRaw("k", "text"), "invalid_value", "must be a Uint8Array"],
  [(store) => store.set("k", 1, { ttl: 60 }), "invalid_value", "ttl must be"],
  [(store) => store.set("k", 1, { ttlMs: 60 }), "invalid_value", "ttlMs is not an option"],
  [(store) => store.set("k", 1, "1m"), "invalid_value", "must be an object"],
  [(store) => store.get("k", { signal: {} }), "invalid_value", "AbortSignal"],
  [(store) => store.deleteMany("abc"), "invalid_value", "an array of keys"],
  [
    (store) =>
      store.setMany([
        ["k", 1],
        ["j", undefined],
      ]),
    "invalid_value",
    "undefined cannot",
  ],
  [
    (store) =>
      store.setMany([
        ["k", 1],
        ["", 1],
      ]),
    "invalid_key",
    "empty",
  ],
  [async () => createStore({ backend: memoryBackend as any }), "invalid_value", "call the factory"],
  [async () => createStore({ prefx: "" } as any), "invalid_value", "prefx is not an option"],
  [
    () => all(createStore({ backend: { ...faulty(() => {}), list: undefined as any } }).list()),
    "unsupported",
    "cannot list",
  ],
])("bad input %# writes nothing", async (call, code, message) => {
  const store = createStore();
  await expect(call(store)).rejects.toEqual(failure(code, message));
  expect(await all(store.list())).toEqual([]);
});

const items = (store: Store) => store.collection(schema("item:<id>")).of<number>();
const operations = Object.entries<(store: Store, options: { signal?: AbortSignal }) => Promise<unknown>>({
  get: (store, options) => store.get("k", options),
  set: (store, options) => store.set("k", 1, options),
  has: (store, options) => store.has("k", options),
  delete: (store, options) => store.delete("k", options),
  getRaw: (store, options) => store.getRaw("k", options),
  setRaw: (store, options) => store.setRaw("k", Uint8Array.of(1), options),
  getMany: (store, options) => store.getMany(["k"], options),
  setMany: (store, options) => store.setMany([["k", 1]], options),
  deleteMany: (store, options) => store.deleteMany(["k"], options),
  list: (store, options) => all(store.list("k", options)),
  health: (store, options) => store.health(options),
  sweep: (store, options) => store.sweep(options),
  getOrSet: (store, options) => items(store).getOrSet({ id: 1 }, () => 1, options),
  getOrSetMany: (store, options) => items(store).getOrSetMany([{ id: 1 }], () => [1], options),
  keys: (store, options) => all(items(store).keys({ id: 1 }, options)),
  entries: (store, options) => all(items(store).entries({ id: 1 }, options)),
  clear: (store, options) => items(store).clear({ id: 1 }, options),
});

describe.each(operations)("%s", (_, operation) => {
  const reason = new Error("gave up");

  test("aborted before, it never reaches the backend", async () => {
    const before = vi.fn();
    await expect(
      operation(createStore({ backend: faulty(before) }), { signal: AbortSignal.abort(reason) }),
    ).rejects.toBe(reason);
    expect(before).not.toHaveBeenCalled();
  });

  test("aborted during, it rejects though the backend hangs", async () => {
    const controller = new AbortController();
    const stuck = deferred();
    const result = operation(createStore({ backend: faulty(() => stuck.promise) }), {
      signal: controller.signal,
    });
    await turn();
    controller.abort(reason);
    await expect(result).rejects.toBe(reason);
    stuck.reject(new Error("late, and not unhandled"));
    await turn();
  });

  test("aborted after, it has left no listener", async () => {
    const controller = new AbortController();
    await operation(createStore(), { signal: controller.signal });
    expect(getEventListeners(controller.signal, "abort")).toEqual([]);
    controller.abort();
  });

  test("an outage is backend_failed with its cause", async () => {
    const store = createStore({ backend: faulty(() => Promise.reject(reason)) });
    await expect(operation(store, {})).rejects.toMatchObject({ code: "backend_failed", cause: reason });
  });

  test("a backend that hangs is backend_failed after the timeout", async () => {
    const store = createStore({ backend: faulty(never), timeout: "2ms" });
    await expect(operation(store, {})).rejects.toEqual(failure("backend_failed", "timed out after 2 ms"));
  });

  test("with a timeout too, it leaves no listener", async () => {
    const { signal } = new AbortController();
    await operation(createStore({ timeout: "1m" }), { signal });
    expect(getEventListeners(signal, "abort")).toEqual([]);
  });

  test("a closed store refuses it", async () => {
    const store = createStore();
    void store.close();
    await expect(operation(store, {})).rejects.toEqual(failure("closed"));
  });
});

test("close reaches the backend once, through await using too", async () => {
  const close = vi.fn(async () => {});
  const outer = createStore({ backend: { ...faulty(() => {}), close } });
  {
    await using store = outer;
    await store.set("k", 1);
  }
  expect(close).toHaveBeenCalledOnce();
  await outer.close();
  expect(close).toHaveBeenCalledOnce();
});
