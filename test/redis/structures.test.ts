// What does not depend on the client: TTL options, codecs, and bad input.
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { KeySchemaError, schema } from "../../src/index.js";
import {
  jsonOf,
  redisCounter,
  redisHash,
  redisList,
  redisLock,
  redisSet,
  redisValue,
} from "../../src/redis/index.js";
import { redisClients } from "../support/redis.js";
import { describeServer } from "../support/servers.js";
import {
  type All,
  bindAll,
  collect,
  CREATING,
  expectFailure,
  expectTtl,
  expiring,
  HOUR,
  id,
  KEY,
  lasting,
  REMOVING,
  seed,
  useBareClient,
} from "./support.js";

const wrong = (value: unknown) => value as never;

test.each([
  [() => redisCounter(wrong("k:<id>")), "takes a schema"],
  [() => redisValue(expiring, wrong("string")), 'the codec for a value of k:<id:int> must be "text", "int"'],
  [() => redisValue(expiring, wrong("toString")), "the codec for"],
  [() => redisHash(expiring, { tags: wrong(jsonOf) }), "the codec for the field tags"],
  [() => redisHash(expiring, {}), "needs a field"],
  [() => redisList(expiring, "text", { max: 0 }), "max must be a whole number, 1 or more"],
  [() => redisSet(expiring, "text", wrong({ max: 1 })), "max is not an option"],
  [() => redisCounter(expiring, wrong({ expiry: "read" })), 'expiry must be "creation" or "write"'],
  [() => redisLock(wrong(lasting)), "the lock k:<id:int> needs a ttl"],
  [() => jsonOf(wrong(undefined)), "jsonOf takes a Standard Schema"],
  [() => redisCounter(expiring).on(wrong("redis://127.0.0.1")), "on takes an ioredis or node-redis client"],
])("declaring refuses a mistake: %#", (declare, message) => {
  expect(declare).toThrow(message);
});

describeServer("redis", "structures", (server) => {
  const bare = useBareClient("redis", server);
  const MINUTES_10 = HOUR / 6;

  describe.each([...CREATING, ...REMOVING].filter(([name]) => name !== "value.setIfAbsent"))(
    "%s",
    (name, type, write) => {
      async function ttlAfter(all: All, before: number | undefined, options?: { ttl: "2h" }) {
        await seed(bare(), type);
        if (before) await bare().pexpire(KEY, before);
        await write(all, options);
        return bare().pttl(KEY);
      }

      test("follows expiry and ttl", async () => {
        const [byDefault, fromCreation, fromWrite] = [undefined, "creation", "write"].map((expiry) =>
          bindAll(bare(), expiring, { expiry }),
        ) as [All, All, All];
        expectTtl(await ttlAfter(byDefault, MINUTES_10), name === "counter.increment" ? MINUTES_10 : HOUR);
        expectTtl(await ttlAfter(fromCreation, MINUTES_10), MINUTES_10);
        expectTtl(await ttlAfter(fromCreation, undefined), HOUR);
        expectTtl(await ttlAfter(fromWrite, MINUTES_10), HOUR);
        expectTtl(await ttlAfter(fromWrite, MINUTES_10, { ttl: "2h" }), 2 * HOUR);
        expectTtl(await ttlAfter(bindAll(bare(), lasting), undefined, { ttl: "2h" }), 2 * HOUR);
        expect(await ttlAfter(bindAll(bare(), lasting), undefined)).toBe(-1);
      });

      test("does nothing once its signal has aborted", async () => {
        const signal = AbortSignal.abort();
        await seed(bare(), type);
        await expect(write(bindAll(bare(), expiring), { signal })).rejects.toBe(signal.reason);
        expect(await bare().pttl(KEY)).toBe(-1);
      });
    },
  );

  test("a write that does not happen leaves the TTL alone", async () => {
    const { value, counter, hash, sorted } = bindAll(bare(), expiring, { expiry: "write" });
    await bare().set(KEY, "many");
    await bare().hset("k:2", { visits: "many", share: "half" });
    await bare().zadd("k:3", "inf", "a");
    await bare().set("k:4", 2n ** 53n + 1n + "");
    expect(await value.setIfAbsent(id, "a")).toBe(false);
    await expectFailure(counter.increment(id), "decode_failed", "text that Redis cannot increment");
    await expectFailure(hash.increment({ id: 2 }, "visits"), "decode_failed", "cannot increment");
    await expectFailure(hash.increment({ id: 2 }, "share"), "decode_failed", "cannot increment");
    await expectFailure(sorted.increment({ id: 3 }, "a", -Infinity), "invalid_value", "out of Redis's range");
    await expectFailure(counter.increment({ id: 4 }, 0), "decode_failed", "safe integer");
    expect(await Promise.all([1, 2, 3, 4].map((each) => bare().pttl(`k:${each}`)))).toEqual([-1, -1, -1, -1]);
    expect(await bare().get("k:4")).toBe("9007199254740993");
  });

  test("no read takes a key of another type for a miss", async () => {
    const { value, counter, hash, map, set, sorted, list } = bindAll(bare(), expiring);
    await bare().xadd(KEY, "*", "a", "b");
    const calls = [
      value.get(id),
      value.getMany([{ id: 2 }, id]),
      value.take(id),
      counter.get(id),
      hash.get(id),
      hash.getField(id, "name"),
      map.get(id, "a"),
      collect(map.entries(id)),
      set.has(id, "a"),
      collect(set.members(id)),
      sorted.score(id, "a"),
      sorted.rank(id, "a"),
      sorted.range(id),
      list.range(id),
      list.size(id),
      redisLock(expiring).on(bare()).acquire(id),
      ...[value, map, set, sorted, list].flatMap((each) => [
        each.exists(id),
        each.ttlMs(id),
        each.expire(id),
        each.delete(id),
      ]),
    ];
    await Promise.all(
      calls.map((call) => expectFailure(call, "backend_failed", "holds a Redis stream, where a")),
    );
    expect(await bare().pttl(KEY)).toBe(-1);
    expect(await value.clear(id)).toBe(1);
  });

  test("an empty list sends nothing", async () => {
    const { value, hash, map, set, sorted, list, capped } = bindAll(bare(), expiring);
    const sent = vi.spyOn(bare(), "sendCommand");
    onTestFinished(() => sent.mockRestore());
    const calls = [
      value.getMany([]),
      hash.set(id, { name: undefined }),
      hash.remove(id, []),
      map.remove(id, []),
      set.add(id, []),
      set.remove(id, []),
      sorted.remove(id, []),
      list.push(id, []),
      capped.unshift(id, []),
    ];
    expect(await Promise.all(calls)).toEqual([[], undefined, 0, 0, 0, 0, 0, undefined, undefined]);
    expect(sent).not.toHaveBeenCalled();
  });

  test("long lists keep their order, and long hashes their pairs", async () => {
    const items = Array.from({ length: 150_000 }, (_, index) => index);
    const list = redisList(expiring, "int").on(bare());
    await list.unshift(id, items);
    expect((await list.range(id)).join()).toBe(items.join());

    const names = items.slice(0, 1200).map((index) => `f${index}`);
    const hash = redisHash(expiring, Object.fromEntries(names.map((name) => [name, "text" as const]))).on(
      bare(),
    );
    const fields = Object.fromEntries(names.map((name) => [name, `${name}!`]));
    await hash.set({ id: 2 }, fields);
    expect(await hash.get({ id: 2 })).toEqual(fields);
  });

  test("members gives each once, though the set shrinks during the scan", async () => {
    const { set } = bindAll(bare(), expiring);
    const names = Array.from({ length: 20_000 }, (_, index) => `m${index}`);
    await set.add(id, names);
    const seen: string[] = [];
    for await (const member of set.members(id)) {
      if (seen.push(member) === 1) await set.remove(id, names.slice(900));
    }
    expect(new Set(seen).size).toBe(seen.length);
    expect(names.slice(0, 900).filter((name) => !seen.includes(name))).toEqual([]);
  });

  test("calls that are not awaited reach Redis in their order", async () => {
    const { hash, list } = bindAll(bare(), lasting);
    const calls = [
      hash.set(id, { name: "a" }),
      hash.get(id),
      list.push({ id: 2 }, ["a"]),
      list.range({ id: 2 }),
    ];
    expect(await Promise.all(calls)).toEqual([undefined, { name: "a" }, undefined, ["a"]]);
  });

  test("an abort ends the wait for a reply, and an iteration", async () => {
    const { counter, set } = bindAll(bare(), expiring);
    await set.add(id, ["a", "b"]);
    const controller = new AbortController();
    const { signal } = controller;
    const members = set.members(id, { signal })[Symbol.asyncIterator]();
    await members.next();
    const waiting = counter.get({ id: 2 }, { signal });
    controller.abort();
    await expect(waiting).rejects.toBe(signal.reason);
    await expect(members.next()).rejects.toBe(signal.reason);
  });

  test("scores are exact on node-redis 5 with RESP3, whose decoder rounds them", async () => {
    const { open } = redisClients("redis").find(({ name }) => name === "node-redis 5")!;
    const { client, close } = await open(server, { options: { RESP: 3 } });
    onTestFinished(close);
    const { sorted } = bindAll(client, lasting);
    const scores = [-Infinity, 1.2345e-300, 0.1, 0.3, 1 / 3, 1234.5678, 2 ** 53 - 1];
    expect(await Promise.all(scores.map((score) => sorted.increment(id, String(score), score)))).toEqual(
      scores,
    );
    expect((await sorted.range(id)).map(({ score }) => score)).toEqual(scores);
  });

  test("a schema's defaults apply, and one with no placeholder needs no values", async () => {
    const views = redisCounter(schema("v:<lang>:<page>", { defaults: { lang: "en" } })).on(bare());
    await views.increment({ page: "home" });
    await redisCounter(schema("total")).on(bare()).increment();
    expect(await bare().mget("v:en:home", "total")).toEqual(["1", "1"]);
  });

  test("keys and clear select as a collection does", async () => {
    const counts = redisCounter(schema("t:<tenant>:<page>")).on(bare());
    await bare().mset({ "t:a:x": 1, "t:a:y": 1, "t:b:x": 1 });
    expect((await collect(counts.keys({ page: "x" }))).sort()).toEqual(["t:a:x", "t:b:x"]);
    for (const some of [{}, undefined, { tenant: undefined }])
      await expect(counts.clear(wrong(some))).rejects.toThrow(KeySchemaError);
    expect(await counts.clear({ tenant: "a" })).toBe(2);

    const unescaped = redisCounter(schema("t:<rest>", { escape: false })).on(bare());
    await expectFailure(unescaped.clear(), "unsupported", "clear needs { force: true }");
    expect(await unescaped.clear({ force: true })).toBe(1);

    await bare().mset(Object.fromEntries(Array.from({ length: 1200 }, (_, page) => [`t:a:${page}`, 1])));
    expect([await counts.clear(), await bare().dbsize()]).toEqual([1200, 0]);
  });

  test.each<[(all: All) => Promise<unknown>, string]>([
    [({ value }) => value.set(id, wrong(1)), "a value of k:<id:int> must be a string, not this Number"],
    [({ value }) => value.set(id, "\uD800"), "lone surrogate"],
    [({ value }) => value.set(id, "a", wrong({ ttl: 60 })), "ttl must be a positive number with a unit"],
    [({ value }) => value.get(id, wrong({ ttl: "1m" })), "ttl is not an option"],
    [({ counter }) => counter.increment(id, 0.5), "must be a safe integer"],
    [({ counter }) => counter.expire(id), "expire needs a ttl"],
    [({ hash }) => hash.set(id, wrong({ name: "a", vists: 1 })), "has no field vists: use name, visits"],
    [
      ({ hash }) => hash.set(id, { name: "a", share: NaN }),
      "the field share of k:<id:int> must be a finite number",
    ],
    [({ hash }) => hash.set(id, wrong(new Map([["name", "a"]]))), "not this Map"],
    [({ hash }) => hash.getField(id, wrong("toString")), "has no field toString"],
    [({ hash }) => hash.increment(id, wrong("name")), "is not an int, number or bigint"],
    [({ hash }) => hash.increment(id, "total", 2n ** 63n), "must fit in 64 bits"],
    [({ map }) => map.set(id, wrong(undefined), "a"), "a field's name must be a string"],
    [({ set }) => set.add(id, wrong("abc")), "expected an array of members"],
    [({ set }) => set.add(id, ["a", wrong(null)]), "must be a string"],
    [({ sorted }) => sorted.add(id, "a", NaN), "score must be a number"],
    [({ sorted }) => sorted.range(id, { gt: 1, gte: 1 }), "give gt or gte, not both"],
    [({ sorted }) => sorted.range(id, wrong({ min: 1 })), "min is not an option"],
    [({ sorted }) => sorted.removeRange(id, {}), "removeRange needs a bound"],
    [({ sorted }) => sorted.removeRange(id, wrong({ gt: 0, lt: undefined })), "lt must be a number"],
    [({ list }) => list.range(id, { offset: -1 }), "offset must be a whole number, 0 or more"],
  ])("bad input rejects, and writes nothing: %#", async (call, message) => {
    await expectFailure(call(bindAll(bare(), lasting)), "invalid_value", message);
    expect(await bare().dbsize()).toBe(0);
  });

  describe("codecs", () => {
    const valueOf = (codec: unknown) =>
      redisValue(expiring, codec as ReturnType<typeof jsonOf<unknown>>).on(bare());

    test.each([
      ["text", fc.string({ unit: "binary" })],
      ["int", fc.maxSafeInteger()],
      ["number", fc.double({ noNaN: true, noDefaultInfinity: true }).filter((value) => value !== 0)],
      ["bigint", fc.bigInt()],
      ["bool", fc.boolean()],
      [jsonOf(), fc.jsonValue().map((value) => JSON.parse(JSON.stringify(value)))],
    ])("%s gives back what it was given", async (codec, arbitrary: fc.Arbitrary<unknown>) => {
      const items = fc.sample(arbitrary, { seed: 16, numRuns: 200 });
      const list = redisList(expiring, wrong(codec)).on(bare());
      await list.push(id, wrong(items));
      expect(await list.range(id)).toEqual(items);
    });

    test.each([
      ["int", ["", " 1", "1.5", "1e3", "0x10", "9007199254740992"]],
      ["number", ["", "abc", "Infinity", "1e999", "0x10"]],
      ["bigint", ["", "1.0", "1n"]],
      ["bool", ["", "TRUE", "2"]],
      [jsonOf(), ["", "{secret"]],
      [{ write: String, read: () => undefined }, ["a"]],
    ])("%s refuses text that it cannot read", async (codec, texts) => {
      for (const text of texts) {
        await bare().set(KEY, text);
        const { message } = await expectFailure(
          valueOf(codec).get(id),
          "decode_failed",
          "a value of k:<id:int>",
        );
        expect(message).not.toContain("secret");
      }
    });

    const cycle: unknown[] = [];
    cycle.push(cycle);
    test.each([
      [{ at: [new Date()] }, "an instance of Date at at.0"],
      [new Map(), "an instance of Map"],
      [new (class User {})(), "an instance of User"],
      [{ a: NaN }, "NaN at a"],
      [[undefined], "undefined at 0"],
      [1n, "a bigint"],
      [{ toJSON: () => 1 }, "a function at toJSON"],
      [cycle, "a value that contains itself"],
      [undefined, "cannot be undefined"],
    ])("jsonOf refuses what JSON would lose: %#", async (value, message) => {
      await expectFailure(valueOf(jsonOf()).set(id, value), "invalid_value", message);
    });

    test("jsonOf takes null, an undefined property, and an object of another realm", async () => {
      const { set, get } = valueOf(jsonOf());
      await set(id, runInNewContext("({ a: [{}], b: undefined })"));
      expect(await get(id)).toStrictEqual({ a: [{}] });
      await set(id, null);
      expect(await get(id)).toBeNull();
    });

    test.each([
      ["a validator", z.object({ n: z.string().transform(Number) })],
      ["an async validator", z.object({ n: z.string().transform(async (text) => Number(text)) })],
    ])("%s checks both ways, and transforms once", async (_, validator) => {
      const set = redisSet(expiring, jsonOf(validator)).on(bare());
      await set.add(id, [{ n: "1" }, { n: "1" }]);
      expect([await bare().smembers(KEY), await collect(set.members(id))]).toEqual([
        ['{"n":"1"}'],
        [{ n: 1 }],
      ]);
      await expectFailure(
        set.add(id, [{ n: "2" }, wrong({ n: 3 })]),
        "invalid_value",
        "fails validation at n",
      );
      expect(await set.size(id)).toBe(1);
      await bare().sadd(KEY, "{}");
      await expectFailure(collect(set.members(id)), "decode_failed", "fails validation at n");
    });

    test("a codec of your own decides the text", async () => {
      const { set, get } = valueOf({ write: (url: URL) => url.href, read: (text: string) => new URL(text) });
      await set(id, new URL("https://example.com/a"));
      expect([await bare().get(KEY), await get(id)]).toEqual([
        "https://example.com/a",
        new URL("https://example.com/a"),
      ]);
      await expectFailure(set(id, "no URL"), "invalid_value", "what the codec writes");
      await expectFailure(set(id, null), "invalid_value", "could not be encoded");
    });

    test("an item that was removed and cannot be read is in the error", async () => {
      await bare().rpush(KEY, "one");
      const error = await expectFailure(
        redisList(expiring, "int").on(bare()).pop(id),
        "decode_failed",
        "cause.text",
      );
      expect(error.cause).toMatchObject({ text: "one" });
    });

    test("a field named __proto__ is an ordinary one", async () => {
      const hash = redisHash(expiring, { ["__proto__"]: jsonOf() }).on(bare());
      await hash.set(id, { ["__proto__"]: { a: 1 } });
      expect(Object.entries((await hash.get(id))!)).toEqual([["__proto__", { a: 1 }]]);
    });
  });
});

describeServer("redis", "what is written can be found again", (server) => {
  const bare = useBareClient("redis", server);

  test.each([
    [
      "a default",
      z.object({ a: z.number(), b: z.number().default(2) }),
      [{ a: 1 }, { b: 2, a: 1 }],
      '{"a":1,"b":2}',
    ],
    ["a dropped property", z.object({ a: z.number() }), [{ a: 1, extra: 1 }, { a: 1 }], '{"a":1}'],
    ["an async change", z.string().transform(async (text) => text.toLowerCase()), ["Ada", "ADA"], '"ada"'],
  ])("inputs that a validator makes equal by %s are one member", async (_, validator, inputs, text) => {
    const set = redisSet(expiring, jsonOf<unknown, unknown>(validator)).on(bare());
    expect(await set.add(id, inputs)).toBe(1);
    expect([await bare().smembers(KEY), await set.has(id, inputs[0])]).toEqual([[text], true]);
    expect(await set.remove(id, await collect(set.members(id)))).toBe(1);
  });

  test.each([
    ["is not JSON", (text: string) => new Date(text)],
    ["is refused as an input", (text: string) => text.length],
    ["is refused later", async (text: string) => text.length],
    ["would change again", (text: string) => `${text}!`],
  ])("a member whose output %s is stored as its input", async (_, change) => {
    const set = redisSet(expiring, jsonOf(z.string().transform<unknown>(change))).on(bare());
    await set.add(id, ["2026"]);
    expect(await bare().smembers(KEY)).toEqual(['"2026"']);
    expect(await collect(set.members(id))).toEqual([await change("2026")]);
  });

  test("a hash takes fields from the getters of a class, and nothing from Object", async () => {
    class User {
      visits = 1;
      #name = "Ada";
      get name() {
        return this.#name;
      }
    }
    const hash = redisHash(expiring, {
      name: "text",
      visits: "int",
      age: "int",
      constructor: "text" as const,
    });
    await hash.on(bare()).set(id, wrong(new User()));
    expect(await bare().hgetall(KEY)).toEqual({ name: "Ada", visits: "1" });
  });

  test.each([1e308, -1e308])("an increment of %d past the largest number changes nothing", async (n) => {
    const hash = redisHash(expiring, { n: "number" }).on(bare());
    await bare().hset(KEY, "n", String(n));
    await expect(hash.increment(id, "n", n)).rejects.toMatchObject({
      code: "invalid_value",
      message: expect.stringContaining("would not be a finite number"),
    });
    expect([await hash.getField(id, "n"), await bare().pttl(KEY)]).toEqual([n, -1]);
  });
});
