// One suite on every client. The clients of a topology share its server, and each fault is caused once for all.
import { Redis } from "ioredis";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { type Connection, onMasters, REDIS_SERVERS } from "../support/redis.js";
import { describeServer, type Server } from "../support/servers.js";
import { testByHand } from "./suite/by-hand.js";
import { testModels } from "./suite/model.js";
import { checkWrites, testWrites } from "./suite/writes.js";
import { bindAll, type Context, expectTtl, expiring, HOUR, id, KEY, useBareClient } from "./support.js";

/** Starts to move the slot of `KEY` to another master, and gives the function that completes the move. */
async function beginMove(server: Server) {
  const nodes = server.ports.map((port) => new Redis({ host: "127.0.0.1", port }));
  onTestFinished(() => nodes.forEach((node) => node.disconnect()));
  const slot = await nodes[0]!.cluster("KEYSLOT", KEY);
  const answers = await Promise.allSettled(nodes.map((node) => node.exists(KEY)));
  const owner = answers.findIndex(({ status }) => status === "fulfilled");
  const [source, target] = [nodes[owner]!, nodes[(owner + 1) % nodes.length]!];
  const targetId = await target.cluster("MYID");
  await target.cluster("SETSLOT", slot, "IMPORTING", await source.cluster("MYID"));
  await source.cluster("SETSLOT", slot, "MIGRATING", targetId);
  await source.call("MIGRATE", "127.0.0.1", target.options.port!, KEY, 0, 30_000);
  await target.script("FLUSH");
  return async () => {
    for (const node of new Set([target, source, ...nodes]))
      await node.cluster("SETSLOT", slot, "NODE", targetId);
  };
}

for (const { name, topology, clients } of REDIS_SERVERS) {
  describeServer(name, `structures on ${name}`, (server) => {
    const bare = useBareClient(topology, server);
    let connections: Connection[] = [];
    beforeAll(async () => {
      connections = await Promise.all(clients.map(({ open }) => open(server)));
    });
    afterAll(() => Promise.allSettled(connections.map(async ({ close }) => close())));

    const cases = clients.map((client, index) => {
      const context: Context = {
        get client() {
          return connections[index]!.client;
        },
        get bare() {
          return bare();
        },
      };
      return { ...client, context, seed: topology === "redis" ? index : 101 + index };
    });

    describe.each(cases)("$name", ({ context, seed, open, hasKeyPrefix }) => {
      testByHand(context);
      testModels(context, seed);
      testWrites(context);

      test("each write sets the TTL, even straight after SCRIPT FLUSH", async () => {
        const redis = bare();
        const masters = "nodes" in redis ? redis.nodes("master") : [redis];
        await checkWrites(context, () => Promise.all(masters.map((node) => node.script("FLUSH"))));
      });

      if (!hasKeyPrefix) return;
      test("the client's prefix is on every key", async () => {
        const { client, close } = await open(server, { keyPrefix: "app:" });
        onTestFinished(close);
        const { counter, value } = bindAll(client, expiring);
        await counter.increment(id);
        expect([await value.get(id), await value.getMany([id])]).toEqual(["1", ["1"]]);
        expect([await bare().get(`app:${KEY}`), await bare().get(KEY)]).toEqual(["1", null]);
        expect([await counter.clear(), await bare().get(`app:${KEY}`)]).toEqual([1, null]);
      });
    });

    if (topology === "redis-cluster") {
      test("every client follows a slot while it moves, and after", async () => {
        const counters = cases.map(({ context }) => bindAll(context.client, expiring).counter);
        const incrementAll = () => Promise.all(counters.map((counter) => counter.increment(id)));
        await incrementAll();
        const completeMove = await beginMove(server);
        await incrementAll();
        await completeMove();
        await incrementAll();
        expect(await counters[0]!.get(id)).toBe(3 * cases.length);
        expectTtl(await counters[0]!.ttlMs(id), HOUR);
        for (const { context } of cases) await checkWrites(context);
      });
    }

    test("every client works after a restart", { timeout: 180_000 }, async () => {
      await bindAll(bare(), expiring).counter.increment(id, 7);
      await server.stop();
      await server.start();
      expect(await onMasters(server, (node) => node.info("memory"))).toEqual(
        server.ports.map(() => expect.stringContaining("number_of_cached_scripts:0")),
      );
      for (const client of [bare(), ...connections.map(({ client }) => client)]) {
        const { counter } = bindAll(client, expiring);
        expect(await vi.waitFor(() => counter.get(id), { timeout: 60_000, interval: 100 })).toBe(7);
      }
      for (const { context } of cases) await checkWrites(context);
    });
  });
}
