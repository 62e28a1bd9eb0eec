import { expect, test } from "vitest";
import { lintFiles } from "../lint/project.js";

const declarations = `
import { schema } from "keyschema";
import { redisCounter, redisHash, redisList, redisLock, redisMap, redisSet, redisSortedSet, redisValue } from "keyschema/redis";

const profileKey = schema("profile:<id>");
const idleKey = schema("idle:<id>");
export const Profile = redisHash(profileKey, { name: "text" });
export const Attempts = redisCounter(schema("attempts:<id>"));
export const Token = redisValue(schema("token:<id>"), "text");
export const Cart = redisMap(schema("cart:<id>"), "int");
export const Seen = redisSet(schema("seen:<id>"), "text");
export const Scores = redisSortedSet(schema("scores:<id>"), "text");
export const Recent = redisList(schema("recent:<id>"), "text");
export const Billing = redisLock(schema("lock:<id>", { ttl: "1m" }));
`;

// Values, fields and members that look like keys, on receivers with the names of clients.
const app = `
import { Redis } from "ioredis";
import type { RedisValue } from "keyschema/redis";
import { Attempts, Billing, Cart, Profile, Recent, Scores, Seen, Token } from "./keys.js";

const redis = new Redis();
const cache = Token.on(redis);
const redisCarts = Cart.on(redis);

export async function handle(id: string, store: RedisValue<typeof Token.schema, string>) {
  await cache.set({ id }, \`user:\${id}\`);
  await cache.get({ id: \`user:\${id}\` });
  await cache.getMany([{ id }]);
  await cache.expire({ id }, "1m");
  await cache.keys({ id });
  await store.delete({ id });
  await redisCarts.set({ id }, \`sku:\${id}\`, 1);
  await redisCarts.get({ id }, \`sku:\${id}\`);
  await Profile.on(redis).set({ id }, { name: \`user:\${id}\` });
  await Attempts.on(redis).increment({ id });
  await Seen.on(redis).add({ id }, [\`user:\${id}\`]);
  await Seen.on(redis).has({ id }, \`user:\${id}\`);
  await Scores.on(redis).add({ id }, \`user:\${id}\`, 1);
  await Recent.on(redis).push({ id }, [\`page:\${id}\`]);
  await Billing.on(redis).run({ id }, () => redis.hlen(Profile.schema.build({ id })));
  await redis.get(\`manual:\${id}\`);
}
`;

test("the linter counts a structure's schema as used, and its calls as no hand-written keys", async () => {
  const rules = { "unused-schema": "error", "hand-written-key": "error" } as const;
  const { schemas, findings } = await lintFiles({ "keys.ts": declarations, "app.ts": app }, { rules });
  expect(schemas).toHaveLength(9);
  expect(findings.map(({ rule, message }) => `${rule}: ${message}`).sort()).toEqual([
    expect.stringMatching(/^hand-written-key: .*manual:/s),
    expect.stringMatching(/^unused-schema: .*idle/s),
  ]);
});
