import { expect, test } from "vitest";
import { redisLock } from "../../../src/redis/index.js";
import {
  bindAll,
  type Context,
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
} from "../support.js";

/** Makes every write, and checks what it leaves. The fault tests run it after each fault. */
export async function checkWrites({ client, bare }: Context, beforeEach?: () => Promise<unknown>) {
  const all = bindAll(client, expiring);
  for (const [name, type, write] of [...CREATING, ...REMOVING]) {
    const creates = CREATING.some(([other]) => other === name);
    await Promise.all([creates ? bare.del(KEY) : seed(bare, type), beforeEach?.()]);
    await write(all);
    const [found, ttlMs] = await Promise.all([bare.type(KEY), bare.pttl(KEY)]);
    expect(found, name).toBe(type);
    expectTtl(ttlMs, HOUR);
  }
  await Promise.all([bare.del(KEY), beforeEach?.()]);
  expect(
    await redisLock(expiring)
      .on(client)
      .run(id, () => "ran"),
  ).toBe("ran");
}

export function testWrites(context: Context) {
  test("under a schema with no TTL, a write leaves an existing one alone", async () => {
    const all = bindAll(context.client, lasting);
    for (const [, type, write] of [...CREATING, ...REMOVING]) {
      await Promise.all([seed(context.bare, type), context.bare.pexpire(KEY, HOUR)]);
      await write(all);
      expectTtl(await context.bare.pttl(KEY), HOUR);
    }
  });

  test("a key of another type is an error that names both, and keeps its value and TTL", async () => {
    const all = bindAll(context.client, expiring);
    for (const [, type, write] of [...CREATING, ...REMOVING]) {
      const other = type === "set" ? "list" : "set";
      await seed(context.bare, other);
      await expectFailure(
        write(all),
        "backend_failed",
        `holds a Redis ${other}, where a ${type} is declared`,
      );
      expect(await Promise.all([context.bare.type(KEY), context.bare.pttl(KEY)])).toEqual([other, -1]);
    }
  });

  test("ttlMs and expire", async () => {
    const { counter } = bindAll(context.client, expiring);
    expect([await counter.ttlMs(id), await counter.expire(id)]).toEqual([undefined, false]);
    await context.bare.set(KEY, 1);
    expect([await counter.ttlMs(id), await counter.expire(id)]).toEqual([undefined, true]);
    expectTtl(await counter.ttlMs(id), HOUR);
    await counter.expire(id, "10w");
    expectTtl(await counter.ttlMs(id), 1680 * HOUR);
  });
}
