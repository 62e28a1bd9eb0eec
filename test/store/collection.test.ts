import * as v from "valibot";
import { describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { memoryBackend } from "../../src/store/backends/memory/index.js";
import { schema } from "../../src/index.js";
import { createStore } from "../../src/store/index.js";
import { all, deferred, failure, faulty, turn } from "./support.js";

const userKey = schema("user:<user_id:int>:<name>", { ttl: "10m" });
const ada = { user_id: 1, name: "ada" };
const usersOf = (backend = memoryBackend()) => createStore({ backend }).collection(userKey).of<any>();

test("writes use the schema's TTL unless they give one", async () => {
  const backend = memoryBackend();
  const users = usersOf(backend);
  await users.set(ada, 1);
  await users.setMany([[{ ...ada, name: "b" }, 2]]);
  await users.getOrSet({ ...ada, name: "c" }, () => 3);
  await users.getOrSet({ ...ada, name: "d" }, () => 4, { ttl: "1h" });
  const minutes = await Promise.all(
    ["ada", "b", "c", "d"].map(async (name) => Math.round((await backend.ttl!(`user:1:${name}`))! / 60_000)),
  );
  expect(minutes).toEqual([10, 10, 10, 60]);
});

describe("selecting", () => {
  async function filled() {
    const store = createStore({ prefix: "app:" });
    const keys = ["user:1:ada", "user:1:a%3Ab", "user:10:ada", "user:1:ada:posts", "user:x:ada", "other"];
    await store.setMany(keys.map((key, index) => [key, index]));
    return { store, users: store.collection(userKey).of<number>() };
  }

  test("finds only the schema's keys with the given fields, leading or not", async () => {
    const { users } = await filled();
    expect(await all(users.keys())).toEqual(["user:10:ada", "user:1:a%3Ab", "user:1:ada"]);
    expect(await all(users.keys({ name: "ada" }))).toEqual(["user:10:ada", "user:1:ada"]);
    expect(await all(users.entries({ name: "a:b" }))).toEqual([["user:1:a%3Ab", 1]]);
    expect(await all(users.keys(ada))).toEqual(["user:1:ada"]);
    expect(await all(users.keys({ signal: undefined }))).toHaveLength(3);
  });

  test("clear leaves the neighbours", async () => {
    const { store, users } = await filled();
    expect(await users.clear({ user_id: 1 })).toBe(2);
    expect(await all(store.list())).toEqual(["other", "user:10:ada", "user:1:ada:posts", "user:x:ada"]);
  });

  test.each([
    [undefined],
    [{}],
    [{ user_id: undefined }],
    [{ id: 1 }],
    [{}, { force: true }],
    [{ user_id: 1, force: true }],
  ])("clear(%j) is refused", async (...args) => {
    const { store, users } = await filled();
    await expect((users as any).clear(...args)).rejects.toMatchObject({ name: "KeySchemaError" });
    expect(await all(store.list())).toHaveLength(6);
  });

  test("a placeholder named like an option is a field", async () => {
    const signals = createStore().collection(schema("s:<signal>")).of<number>();
    await signals.setMany([
      [{ signal: "a" }, 1],
      [{ signal: "b" }, 2],
    ]);
    expect(await signals.clear({ signal: "a" })).toBe(1);
  });

  test("an unescaped schema needs force, and compares values as written", async () => {
    const rates = createStore()
      .collection(schema("rate:<ip>:<route>", { escape: false }))
      .of<number>();
    await rates.setMany([
      [{ ip: "::1", route: "a" }, 1],
      [{ ip: "b", route: "a" }, 2],
    ]);
    await expect(rates.clear()).rejects.toEqual(failure("unsupported", "force: true"));
    expect(await rates.clear({ ip: "::1" }, { force: true })).toBe(1);
    expect(await rates.clear({ force: true })).toBe(1);
  });

  test("many pages are read one at a time, and all cleared", async () => {
    const before = vi.fn();
    const users = usersOf(faulty(before));
    await users.setMany(Array.from({ length: 1700 }, (_, id) => [{ user_id: id, name: "n" }, id]));
    await users.entries()[Symbol.asyncIterator]().next();
    expect(before.mock.calls.filter(([method]) => method === "get")).toHaveLength(500);
    expect([await users.clear(), await users.clear()]).toEqual([1700, 0]);
  });
});

describe.each([
  ["Zod", z.object({ n: z.number().transform((n) => n + 1) })],
  [
    "Valibot, async",
    v.objectAsync({
      n: v.pipeAsync(
        v.number(),
        v.transformAsync(async (n) => n + 1),
      ),
    }),
  ],
])("a %s validator", (_, validator: any) => {
  test("transforms once, and guards writes and reads", async () => {
    const store = createStore();
    const users = store.collection(userKey).of<any, any>(validator);
    expect([await users.getOrSet(ada, () => ({ n: 1 })), await users.get(ada)]).toEqual([{ n: 2 }, { n: 2 }]);
    expect(await store.get("user:1:ada")).toEqual({ n: 1 });

    const error = await users.set(ada, { n: "s3cret" }).catch((error) => error);
    expect(error).toEqual(failure("invalid_value", "at n"));
    expect(error.message).not.toContain("s3cret");
    await store.set("user:1:ada", { n: "old" });
    await expect(users.get(ada)).rejects.toEqual(failure("decode_failed", "at n"));
  });
});

test("of refuses what is not a validator", () => {
  expect(() =>
    createStore()
      .collection(userKey)
      .of(undefined as any),
  ).toThrow("Standard Schema");
});

describe("getOrSet", () => {
  test("1,000 concurrent calls load once, and each gets its own value", async () => {
    const users = usersOf();
    const load = vi.fn(async () => (await turn(), { n: 1 }));
    const values = await Promise.all(Array.from({ length: 1000 }, () => users.getOrSet(ada, load)));
    await users.getOrSet(ada, load);
    expect(load.mock.calls).toEqual([[ada]]);
    expect([new Set(values).size, values[999]]).toEqual([1000, { n: 1 }]);
  });

  test("a failure reaches every caller and is not stored", async () => {
    const users = usersOf();
    const reason = new Error("down");
    const results = await Promise.allSettled(
      [1, 2].map(() => users.getOrSet(ada, () => Promise.reject(reason))),
    );
    expect(results).toEqual([1, 2].map(() => ({ status: "rejected", reason })));
    expect(await users.getOrSet(ada, () => 2)).toBe(2);
  });

  test.each<[string, (users: any) => Promise<unknown>, unknown]>([
    ["delete", (users) => users.delete(ada), undefined],
    ["deleteMany", (users) => users.deleteMany([ada]), undefined],
    ["clear", (users) => users.clear(), undefined],
    ["set", (users) => users.set(ada, "new"), "new"],
    ["setMany", (users) => users.setMany([[ada, "new"]]), "new"],
  ])("%s wins over a load, and over the load's slow write", async (_, write, expected) => {
    for (const stallsAt of ["load", "write"]) {
      const gate = deferred();
      let writes = 0;
      const users = usersOf(
        faulty((method) => stallsAt === "write" && method === "set" && !writes++ && gate.promise),
      );
      const loading = users.getOrSet(ada, async () => (stallsAt === "load" && (await gate.promise), "old"));
      await turn();
      const writing = write(users);
      await turn();
      gate.resolve();
      await writing;
      expect([await loading, await users.get(ada)]).toEqual(["old", expected]);
    }
  });

  test("a slow set that began before the load wins too", async () => {
    const gate = deferred();
    const sets = vi.fn(() => gate.promise);
    const users = usersOf(faulty((method) => method === "set" && sets()));
    const writing = users.set(ada, "new");
    const loading = users.getOrSet(ada, () => "old");
    await turn();
    gate.resolve();
    await writing;
    expect([await loading, sets.mock.calls.length, await users.get(ada)]).toEqual(["new", 1, "new"]);
  });

  test("one caller's abort does not fail the others", async () => {
    const users = usersOf();
    const [gate, controller] = [deferred<number>(), new AbortController()];
    const first = users.getOrSet(ada, () => gate.promise, { signal: controller.signal });
    const second = users.getOrSet(ada, () => 2);
    controller.abort();
    await expect(first).rejects.toMatchObject({ name: "AbortError" });
    gate.resolve(1);
    expect([await second, await users.get(ada)]).toEqual([1, 1]);
  });

  test("a load that every caller gave up on neither blocks the key nor overwrites a later one", async () => {
    const users = usersOf();
    const gate = deferred<string>();
    await expect(
      users.getOrSet(ada, () => gate.promise, { signal: AbortSignal.timeout(1) }),
    ).rejects.toThrow();
    expect(await users.getOrSet(ada, () => "new")).toBe("new");
    gate.resolve("old");
    await turn();
    expect(await users.get(ada)).toBe("new");
  });
});
