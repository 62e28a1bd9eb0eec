// Each structure against data that the bare client wrote or reads.
import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonOf, redisHash, redisList, redisLock, redisSet, redisValue } from "../../../src/redis/index.js";
import {
  bindAll,
  collect,
  type Context,
  expectFailure,
  expectTtl,
  expiring,
  HOUR,
  id,
  KEY,
  lasting,
} from "../support.js";

const TEXTS = [
  "123",
  "null",
  '"x"',
  "",
  "true",
  "1e3",
  "[1]",
  "OK",
  " ",
  "\uFEFFa",
  "a\uFFFDb",
  "\0\r\n",
  "😀",
  "__proto__",
];

export function testByHand(context: Context) {
  const all = () => bindAll(context.client, expiring);

  test("a value is a plain string", async () => {
    const tags = redisValue(expiring, jsonOf<string[]>()).on(context.client);
    await context.bare.set("k:2", '[ "by hand" ]');
    await tags.set(id, ["a"]);
    expect(await context.bare.get(KEY)).toBe('["a"]');
    expect(await tags.getMany([{ id: 2 }, { id: 3 }, id])).toEqual([["by hand"], undefined, ["a"]]);
    expect(await tags.take({ id: 2 })).toEqual(["by hand"]);
    expect(await context.bare.exists("k:2")).toBe(0);
  });

  test("a counter is the digits that INCR works on", async () => {
    await context.bare.incrby(KEY, 40);
    expect(await all().counter.increment(id)).toBe(41);
    expect(await context.bare.incr(KEY)).toBe(42);
    expect(await all().counter.get(id)).toBe(42);
  });

  test("a hash has readable fields, and keeps those of other programs", async () => {
    const fields = {
      name: "text",
      on: "bool",
      off: "bool",
      big: "bigint",
      tags: jsonOf<string[]>(),
    } as const;
    const hash = redisHash(expiring, fields).on(context.client);
    await context.bare.hset(KEY, { on: 1, off: 0, other: "x" });
    expect(await hash.get(id)).toStrictEqual({ on: true, off: false });
    await hash.set(id, { name: "Ada", on: true, big: 10n ** 20n, tags: ["a"] });
    expect(await context.bare.hgetall(KEY)).toEqual({
      name: "Ada",
      on: "true",
      off: "0",
      big: "100000000000000000000",
      tags: '["a"]',
      other: "x",
    });
  });

  test("a map is a hash", async () => {
    await context.bare.hset(KEY, "a", "1");
    await all().map.set(id, "b", "2");
    expect(Object.fromEntries(await collect(all().map.entries(id)))).toEqual({ a: "1", b: "2" });
    expect(await context.bare.hgetall(KEY)).toEqual({ a: "1", b: "2" });
  });

  test("a set holds JSON with its properties sorted", async () => {
    const set = redisSet(expiring, jsonOf()).on(context.client);
    await context.bare.sadd(KEY, '{"a":1,"b":2}');
    expect(await set.has(id, { b: 2, a: 1 })).toBe(true);
    expect(
      await set.add(id, [
        { b: 2, a: 1 },
        { z: [{ y: 1, x: 2 }], 10: 0, 9: 0 },
      ]),
    ).toBe(1);
    expect((await context.bare.smembers(KEY)).sort()).toEqual([
      '{"10":0,"9":0,"z":[{"x":2,"y":1}]}',
      '{"a":1,"b":2}',
    ]);
  });

  test("a sorted set has native scores", async () => {
    await context.bare.zadd(KEY, "-inf", "a");
    await all().sorted.add(id, "b", 1.5);
    expect(await all().sorted.range(id)).toEqual([
      { member: "a", score: -Infinity },
      { member: "b", score: 1.5 },
    ]);
    expect(await context.bare.zscore(KEY, "b")).toBe("1.5");
  });

  test("a list runs from left to right", async () => {
    const list = redisList(expiring, "int").on(context.client);
    await context.bare.rpush(KEY, 3);
    await list.push(id, [4, 5]);
    await list.unshift(id, [1, 2]);
    expect(await context.bare.lrange(KEY, 0, -1)).toEqual(["1", "2", "3", "4", "5"]);
    expect(await list.range(id)).toEqual([1, 2, 3, 4, 5]);
  });

  test("a lock is a token under SET NX PX", async () => {
    const lock = redisLock(expiring).on(context.client);
    await context.bare.set(KEY, "theirs", "PX", HOUR, "NX");
    expect(await lock.acquire(id)).toBeUndefined();
    await context.bare.del(KEY);
    const held = (await lock.acquire(id))!;
    expect(await context.bare.set(KEY, "theirs", "PX", HOUR, "NX")).toBeNull();
    expectTtl(await context.bare.pttl(KEY), HOUR);
    expect(await held.extend("2h")).toBe(true);
    expectTtl(await context.bare.pttl(KEY), 2 * HOUR);
    expect(await held.release()).toBe(true);
    expect(await lock.run(id, () => context.bare.exists(KEY))).toBe(1);
    expect(await context.bare.exists(KEY)).toBe(0);
  });

  test("text comes back exactly", async () => {
    const { value, hash, map, set, sorted, list } = all();
    await Promise.all(
      TEXTS.map(async (text, index) => {
        const [a, b, c, d, e, f] = [1, 2, 3, 4, 5, 6].map((part) => ({ id: index * 10 + part })) as [
          never,
          never,
          never,
          never,
          never,
          never,
        ];
        await Promise.all([
          value.set(a, text),
          hash.set(b, { name: text }),
          map.set(c, text, text),
          set.add(d, [text]),
          sorted.add(e, text, 1),
          list.push(f, [text]),
        ]);
        const reads = [
          value.get(a),
          value.getMany([a]),
          hash.get(b),
          map.get(c, text),
          collect(map.entries(c)),
          collect(set.members(d)),
          sorted.range(e),
          list.range(f),
        ];
        expect(await Promise.all(reads)).toEqual([
          text,
          [text],
          { name: text },
          text,
          [[text, text]],
          [text],
          [{ member: text, score: 1 }],
          [text],
        ]);
        expect(await Promise.all([value.take(a), set.pop(d), list.pop(f)])).toEqual([text, text, text]);
      }),
    );
  });

  test.each([expiring, lasting])("scores come back exactly, with the TTL $ttlMs", async (key) => {
    const { sorted } = bindAll(context.client, key);
    const random = fc.sample(fc.double({ noNaN: true, noDefaultInfinity: true }), { seed: 16, numRuns: 20 });
    const given = [
      0.1,
      0.3,
      1 / 3,
      1234.5678,
      1_766_000_000_123.456,
      2 ** 53 - 1,
      1e21,
      Infinity,
      -Infinity,
      ...random,
    ];
    const scores = [...new Set(given)].sort((a, b) => a - b);
    expect(await Promise.all(scores.map((score) => sorted.increment(id, String(score), score)))).toEqual(
      scores,
    );
    expect(await Promise.all(scores.map((score) => sorted.score(id, String(score))))).toEqual(scores);
    expect((await sorted.range(id)).map(({ score }) => score)).toEqual(scores);
  });

  test("integers are exact up to their limits", async () => {
    const { counter, hash } = all();
    const other = { id: 2 };
    for (const near of [2 ** 53 - 1, 1 - 2 ** 53, 2 ** 53 - 3]) {
      await context.bare.del(KEY);
      expect([await counter.increment(id, near), await counter.get(id)]).toEqual([near, near]);
    }
    await expectFailure(counter.increment(id, 4), "decode_failed", "would not be a safe integer");
    expect(await counter.get(id)).toBe(2 ** 53 - 3);

    expect(await hash.increment(other, "visits", 2 ** 53 - 1)).toBe(2 ** 53 - 1);
    await expectFailure(hash.increment(other, "visits"), "decode_failed", "would not be a safe integer");
    expect(await hash.increment(other, "total", 2n ** 63n - 1n)).toBe(2n ** 63n - 1n);
    await expectFailure(hash.increment(other, "total"), "invalid_value", "out of Redis's range");
    expect(await hash.get(other)).toEqual({ visits: 2 ** 53 - 1, total: 2n ** 63n - 1n });
  });

  test("bytes that are not UTF-8 are an error", async () => {
    const { value, list } = all();
    const damaged = Buffer.concat([Buffer.from("\uFFFD"), Buffer.of(0xff)]);
    await Promise.all([context.bare.set(KEY, damaged), context.bare.rpush("k:2", "a", damaged)]);
    for (const read of [
      () => value.get(id),
      () => value.getMany([id]),
      () => list.range({ id: 2 }),
      () => list.pop({ id: 2 }),
    ])
      await expectFailure(read(), "decode_failed", "not UTF-8");
  });

  test("a list of items may be longer than Lua's unpack allows", async () => {
    const { set, capped } = all();
    const items = Array.from({ length: 8500 }, (_, index) => String(index));
    expect(await set.add(id, items)).toBe(8500);
    expect(await set.remove(id, items.slice(1200))).toBe(7300);
    expect((await collect(set.members(id))).sort()).toEqual(items.slice(0, 1200).sort());
    await capped.push({ id: 2 }, items);
    expect(await capped.range({ id: 2 })).toEqual(items.slice(-9));
  });

  test("keys and clear cover every node, and only the schema's keys", async () => {
    const { counter } = all();
    const keys = ["k:1", "k:2", "k:3", "k:4", "k:5", "k:6"];
    await Promise.all([...keys, "k:x", "k:1:more"].map((key) => context.bare.set(key, 1)));
    expect((await collect(counter.keys())).sort()).toEqual(keys);
    expect([await counter.clear(id), await counter.clear()]).toEqual([1, 5]);
    expect(await Promise.all(["k:2", "k:x", "k:1:more"].map((key) => context.bare.exists(key)))).toEqual([
      0, 1, 1,
    ]);
  });
}
