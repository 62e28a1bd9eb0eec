import { createClient, createClientPool, createSentinel } from "redis";
import redis3 from "redis-3";
import * as redis4 from "redis-4";
import * as redis5 from "redis-5";
import { expect, it, onTestFinished, vi } from "vitest";
import { redisBackend } from "../../../../src/store/backends/redis/index.js";
import { createStore } from "../../../../src/store/index.js";
import { describeServer } from "../../../support/servers.js";

it.each([undefined, null, "redis://localhost", Promise.resolve()])("refuses %s as a client", (client) => {
  expect(() => redisBackend(client as never)).toThrow("takes an ioredis or node-redis client");
});

it.each([
  [4, () => redis4.createClient({ legacyMode: true })],
  [5, () => redis5.createClient().legacy()],
  [6, () => createClient().legacy()],
])("refuses node-redis %i in legacy mode", (_, create) => {
  expect(() => redisBackend(create() as never)).toThrow(/^redisBackend cannot use .* in legacy mode.*$/);
});

it("refuses node-redis's Sentinel client", () => {
  const sentinel = createSentinel({ name: "main", sentinelRootNodes: [] });
  expect(() => redisBackend(sentinel as never)).toThrow("Sentinel client: use ioredis");
});

it("warns of options, since it has none", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  Reflect.apply(redisBackend, undefined, [createClient(), { keyPrefix: "app:" }]);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('ignores the unknown option "keyPrefix"')]]);
});

describeServer("redis", "other forms of node-redis", (server) => {
  it("refuses version 3 in one line", () => {
    const client = redis3.createClient(server.url);
    onTestFinished(() => client.end(false));
    expect(() => redisBackend(client)).toThrow(
      new TypeError("redisBackend needs node-redis 4.1.1 or later: run npm install redis@latest"),
    );
  });

  it("takes a pool, and the promise side of a legacy client", async () => {
    const pool = createClientPool({ url: server.url });
    const legacy = redis4.createClient({ url: server.url, legacyMode: true });
    await Promise.all([pool.connect(), legacy.connect()]);
    onTestFinished(() => pool.destroy());
    onTestFinished(() => legacy.disconnect());
    await createStore({ backend: redisBackend(pool) }).set("a", "é");
    expect(await createStore({ backend: redisBackend(legacy.v4 as never) }).get("a")).toBe("é");
  });
});
