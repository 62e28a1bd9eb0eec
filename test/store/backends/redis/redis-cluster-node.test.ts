// A client for a single server, pointed at one node of a cluster.
import { beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { redisBackend } from "../../../../src/store/backends/redis/index.js";
import { createStore, type Store } from "../../../../src/store/index.js";
import { onMasters, openIoredis, openNodeRedis } from "../../../support/redis.js";
import { describeServer } from "../../../support/servers.js";

const keys = Array.from({ length: 30 }, (_, index) => `k:${index}`);
const entries = keys.map((key) => [key, key] as const);
const clients = [
  ["ioredis", openIoredis],
  ["node-redis", openNodeRedis],
] as const;

async function storeOn(open: (typeof clients)[number][1], port: number, options = {}) {
  const { client, close } = await open("redis", { port }, { options });
  onTestFinished(close);
  return createStore({ backend: redisBackend(client) });
}

async function listed(store: Store, prefix: string) {
  const all: string[] = [];
  for await (const key of store.list(prefix)) all.push(key);
  return all.sort();
}

describeServer("redis-cluster", "a node of a cluster", (server) => {
  const refusal = { code: "backend_failed", message: expect.stringContaining("use a Cluster client") };

  describe.each(clients)("with three shards, %s", (_, open) => {
    it("refuses to list a part of the keys", async () => {
      await expect(listed(await storeOn(open, server.port), "k:")).rejects.toMatchObject(refusal);
    });

    it("refuses for a user who may not run CLUSTER", async () => {
      await onMasters(server, (node) => node.acl("SETUSER", "app", "on", ">pw", "~*", "+@all", "-cluster"));
      const store = await storeOn(open, server.port, { username: "app", password: "pw" });
      await expect(listed(store, "k:")).rejects.toMatchObject(refusal);
    });

    it("lists under a hash tag on the node that holds it, and on no other", async () => {
      // The slot of "b" is 3300, on the first master.
      const store = await storeOn(open, server.port);
      await store.set("{b}:1", 1);
      expect(await listed(store, "{b}:")).toEqual(["{b}:1"]);
      await expect(listed(await storeOn(open, server.ports[1]!), "{b}:")).rejects.toMatchObject(refusal);
    });
  });

  describe("with one shard", () => {
    beforeAll(async () => {
      await onMasters(server, (node) => node.flushall());
      await onMasters(server, (node) => node.cluster("RESET", "HARD"));
      const first = { ports: [server.port] };
      await onMasters(first, (node) => node.cluster("ADDSLOTSRANGE", 0, 16_383));
      await vi.waitFor(() => onMasters(first, (node) => node.exists("k")), { timeout: 30_000 });
    });

    it.each(clients)("%s runs each batch as its first call, and lists", async (_, open) => {
      const fresh = () => storeOn(open, server.port);
      await (await fresh()).setMany(entries);
      expect(await (await fresh()).getMany([...keys, "missing"])).toEqual([...keys, undefined]);
      expect(await listed(await fresh(), "k:")).toEqual(keys.toSorted());
      await (await fresh()).deleteMany(keys);
      expect(await listed(await fresh(), "k:")).toEqual([]);
    });
  });
});
