import { describe, expect, it, onTestFinished, vi } from "vitest";
import { redisBackend } from "../../../../src/store/backends/redis/index.js";
import { createStore, type StoreError } from "../../../../src/store/index.js";
import { openIoredis, openNodeRedis } from "../../../support/redis.js";
import { describeServer } from "../../../support/servers.js";

const clients = [
  ["ioredis", openIoredis],
  ["node-redis", openNodeRedis],
] as const;
const patiently = { timeout: 30_000 };

for (const topology of ["redis", "redis-cluster"] as const)
  describeServer(topology, `${topology} stopped and started`, (server) => {
    describe.each(clients)("%s", (_, connect) => {
      async function open(failFast: boolean) {
        await server.start();
        const { client, close } = await connect(topology, server, { failFast });
        onTestFinished(close);
        const store = createStore({ backend: redisBackend(client) });
        await store.set("kept", 1);
        return store;
      }

      it("fails under load with backend_failed, never as a miss, and then works again", async () => {
        const store = await open(true);
        const calls: Record<string, () => Promise<unknown>> = {
          get: async () => expect(await store.get("kept")).toBe(1),
          getMany: async () => expect(await store.getMany(["kept"])).toEqual([1]),
          list: async () =>
            expect((await store.list("kept")[Symbol.asyncIterator]().next()).value).toBe("kept"),
          set: () => store.set("a", 1),
          setMany: () => store.setMany([["b", 1]], { ttl: "1m" }),
          deleteMany: () => store.deleteMany(["a", "b"]),
          health: () => store.health(),
        };
        const latest = new Map<string, string>();
        const outcomes = new Set<string>();
        let running = true;
        const load = Object.entries(calls).map(async ([name, call]) => {
          while (running) {
            const outcome = await call().then(
              () => "ok",
              (error: StoreError) => error.code ?? `${name}: ${error.message}`,
            );
            latest.set(name, outcome);
            outcomes.add(outcome);
            await new Promise(setImmediate);
          }
        });
        const untilAll = (outcome: string) =>
          expect.poll(() => [...latest.values()], patiently).toEqual(load.map(() => outcome));

        try {
          await untilAll("ok");
          await server.stop();
          await untilAll("backend_failed");
          await server.start();
          await untilAll("ok");
        } finally {
          running = false;
        }
        await Promise.all(load);
        expect([...outcomes]).toEqual(["ok", "backend_failed"]);
      });

      it("lets a signal end the wait in the default offline queue", async () => {
        const store = await open(false);
        await server.stop();
        // A call sent before the client notices the outage may fail at once.
        await vi.waitFor(async () => {
          const signal = AbortSignal.timeout(20);
          expect(await store.get("kept", { signal }).catch((error: unknown) => error)).toBe(
            signal.reason ?? "aborted",
          );
        }, patiently);
        await server.start();
        await expect.poll(() => store.get("kept"), patiently).toBe(1);
      });
    });
  });
