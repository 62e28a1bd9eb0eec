import { Redis } from "ioredis";
import { expect, onTestFinished, test, vi } from "vitest";
import { connect } from "../../src/connect/index.js";
import { schema } from "../../src/index.js";
import { redisBackend } from "../../src/store/backends/redis/index.js";
import { createStore, type StoreOptions } from "../../src/store/index.js";
import { describeServer } from "../support/servers.js";

const priceKey = schema<number>()("price:<id:int>", { ttl: "10m" });

describeServer("redis", "a cache with timeout and failOpen", (server) => {
  function client() {
    const redis = new Redis(server.url).on("error", () => {});
    onTestFinished(() => redis.disconnect());
    return redis;
  }

  test.each([
    ["connect", (options: StoreOptions) => connect(server.url, options)],
    [
      "a client with its defaults",
      (options: StoreOptions) => createStore({ ...options, backend: redisBackend(client()) }),
    ],
  ])("on %s answers every request while Redis is paused, killed, filled and restarted", async (_, open) => {
    const failures: string[] = [];
    const store = await open({
      timeout: "100ms",
      failOpen: true,
      onError: (error: any) => failures.push(`${error.code}: ${error.message}`),
    });
    onTestFinished(() => store.close());
    const prices = store.collection(priceKey).of<number>();
    const admin = client();
    await admin.flushall();
    const serverPid = async () => Number(/process_id:(\d+)/.exec(await admin.info("server"))![1]);

    let [loads, lastId] = [0, 0];
    const priceOf = (id: number) => (loads++, id * 100);
    async function request(id: number) {
      const answers = [
        prices.getOrSet(id, priceOf),
        prices.getOrSetMany([0, id, id + 1], (ids) => ids.map(priceOf)),
      ];
      expect(await Promise.all(answers)).toEqual([id * 100, [0, id * 100, id * 100 + 100]]);
    }

    // Requests keep coming throughout, so that some are under way at each change.
    let isOver = false;
    const traffic = Promise.all(
      [0, 1, 2].map(async () => {
        while (!isOver) {
          await request(++lastId);
          await new Promise((resolve) => setTimeout(resolve, 5));
        }
      }),
    );
    traffic.catch(() => {});
    onTestFinished(() => void (isOver = true));

    const patiently = { timeout: 20_000, interval: 20 };
    async function expectOutage(reason: RegExp) {
      failures.length = 0;
      await request(++lastId);
      await vi.waitFor(() => expect(failures).toContainEqual(expect.stringMatching(reason)), patiently);
    }
    const expectCaching = () =>
      vi.waitFor(async () => {
        const id = -++lastId;
        await prices.getOrSet(id, () => 1);
        expect([await prices.getOrSet(id, () => 2), await admin.get(`price:${id}`)]).toEqual([1, "1"]);
      }, patiently);

    await expectCaching();

    const pid = await serverPid();
    process.kill(pid, "SIGSTOP");
    await expectOutage(/^backend_failed: .*timed out/).finally(() => process.kill(pid, "SIGCONT"));
    await expectCaching();

    process.kill(pid, "SIGKILL");
    await expectOutage(/^backend_failed/);
    await server.stop();
    await server.start();
    await expectCaching();

    await admin.config("SET", "maxmemory", "1");
    await expectOutage(/^backend_failed: .*OOM/);
    await admin.config("SET", "maxmemory", "0");
    await expectCaching();

    await server.stop();
    await expectOutage(/^backend_failed/);
    await server.start();
    await expectCaching();

    isOver = true;
    await traffic;
    await vi.waitFor(async () => {
      const before = loads;
      await request(1);
      expect(loads).toBe(before);
    }, patiently);
  });
});
