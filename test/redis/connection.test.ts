// What a write leaves behind when its connection fails.
import { once } from "node:events";
import { connect } from "node:net";
import { Redis as Upstash } from "@upstash/redis";
import { expect, onTestFinished, test, vi } from "vitest";
import { type RedisClient, redisLock } from "../../src/redis/index.js";
import { type Connection, openIoredis, openNodeRedis, redisClients } from "../support/redis.js";
import { describeServer } from "../support/servers.js";
import { startProxy } from "../support/tcp-proxy.js";
import { startUpstashFront, UPSTASH_TOKEN } from "../support/upstash-front.js";
import {
  bindAll,
  collect,
  CREATING,
  expectFailure,
  expiring,
  id,
  KEY,
  REMOVING,
  seed,
  useBareClient,
} from "./support.js";

async function untilTestEnds<Client>(opening: Promise<Connection<Client>>): Promise<Client> {
  const { client, close } = await opening;
  onTestFinished(close);
  return client;
}

/** A proxy that, once `dropNext` is called, cuts the connection in place of the next reply. */
async function startLossyProxy(port: number) {
  const proxy = await startProxy(port);
  let drops = false;
  proxy.relayReplies = (target, client) =>
    void target.on("data", (bytes) => {
      if (drops) client.destroy();
      else client.write(bytes);
      drops = false;
    });
  return { port: proxy.port, dropNext: () => (drops = true) };
}

/** Increments once, and then again with the reply lost. Gives what that call did. */
async function outcomeOfLostReply(client: RedisClient, dropNext: () => void) {
  const { counter } = bindAll(client, expiring);
  await counter.increment(id);
  dropNext();
  return counter.increment(id).catch(({ code }) => code);
}

describeServer("redis", "a failing connection", (server) => {
  const bare = useBareClient("redis", server);

  test("each write is one command, and cut at any byte it leaves no key without its TTL", async () => {
    const proxy = await startProxy(server.port);
    let sent = "";
    proxy.relayReplies = (target, client) => {
      client.on("data", (bytes: Buffer) => (sent += bytes.toString("latin1")));
      target.pipe(client);
    };

    // Clients differ only in the case of a command's name, so most send the same bytes as another.
    const requests = new Map<string, string>();
    for (const { open } of redisClients("redis")) {
      const client = await untilTestEnds(open(proxy));
      const all = bindAll(client, expiring);
      const lock = redisLock(expiring).on(client);
      const writes = [...CREATING, ...REMOVING, ["lock.acquire", "string", () => lock.acquire(id)] as const];
      for (const [name, type, write] of writes) {
        const removes = REMOVING.some(([other]) => other === name);
        // The first time, the server may not know the script.
        for (let time = 0; time < 2; time++) {
          await (removes ? seed(bare(), type) : bare().del(KEY));
          sent = "";
          await write(all);
        }
        const [, count] = /^\*(\d+)\r\n/.exec(sent)!;
        expect(sent.split("\r\n"), name).toHaveLength(2 * Number(count) + 2);
        if (!removes) requests.set(sent.toLowerCase().replace(/[\da-f]{8}-[\da-f-]{27}/, "token"), sent);
      }
    }

    async function sendAndCut(bytes: string) {
      const socket = connect(server.port, "127.0.0.1").end(bytes, "latin1").resume();
      await once(socket, "close");
    }
    expect(requests.size).toBeGreaterThan(CREATING.length);
    for (const request of requests.values()) {
      await bare().del(KEY);
      for (let start = 1; start < request.length; start += 100) {
        const ends = Array.from(
          { length: Math.min(100, request.length - start) },
          (_, index) => start + index,
        );
        await Promise.all(ends.map((end) => sendAndCut(request.slice(0, end))));
      }
      expect(await bare().pttl(KEY)).toBe(-2);
      await sendAndCut(request);
      expect(await bare().pttl(KEY)).toBeGreaterThan(0);
    }
  });

  test.each([
    ["ioredis repeats a write", openIoredis, {}, 3, "3"],
    [
      "ioredis with maxRetriesPerRequest: 0 does not",
      openIoredis,
      { maxRetriesPerRequest: 0 },
      "backend_failed",
      "2",
    ],
    ["node-redis does not", openNodeRedis, {}, "backend_failed", "2"],
  ])("after a lost reply, %s", async (_, open, options, outcome, stored) => {
    const proxy = await startLossyProxy(server.port);
    const client = await untilTestEnds<RedisClient>(open("redis", proxy, { options }));
    expect([await outcomeOfLostReply(client, proxy.dropNext), await bare().get(KEY)]).toEqual([
      outcome,
      stored,
    ]);
  });

  test.each([
    ["Upstash repeats a write", {}, 3, "3"],
    ["Upstash with no retries does not", { retry: { retries: 0 } }, "backend_failed", "2"],
  ])("after a lost reply, %s", async (_, options, outcome, stored) => {
    const front = await startUpstashFront(server.port);
    onTestFinished(front.close);
    const proxy = await startLossyProxy(Number(new URL(front.url).port));
    const client = new Upstash({ url: `http://127.0.0.1:${proxy.port}`, token: UPSTASH_TOKEN, ...options });
    expect([await outcomeOfLostReply(client, proxy.dropNext), await bare().get(KEY)]).toEqual([
      outcome,
      stored,
    ]);
  });

  test("a lock that is asked for twice is not busy because of itself", async () => {
    const proxy = await startLossyProxy(server.port);
    const lock = redisLock(expiring).on(await untilTestEnds(openIoredis("redis", proxy)));
    await lock.run(id, () => {});
    proxy.dropNext();
    expect(await lock.run(id, () => "ran")).toBe("ran");
  });

  test("a server that refuses NX with GET, as Redis 6.2 does, gets a script", async () => {
    const client = await untilTestEnds(openIoredis("redis", server));
    const set = vi.spyOn(client, "set").mockRejectedValue(new Error("ERR syntax error"));
    const { value } = bindAll(client, expiring);
    expect([await value.setIfAbsent(id, ""), await value.setIfAbsent(id, "b")]).toEqual([true, false]);
    expect(await redisLock(expiring).on(client).acquire(id)).toBeUndefined();
    expect([await value.get(id), set.mock.calls.length]).toEqual(["", 1]);
  });

  test("with no connection, no read is a miss or a zero, and no lock is busy", async () => {
    const { client, close } = await openIoredis("redis", server, { failFast: true });
    await close();
    const { value, counter, hash, map, set, sorted, list } = bindAll(client, expiring);
    const lock = redisLock(expiring).on(client);
    const calls = [
      value.get(id),
      value.getMany([id]),
      value.take(id),
      value.setIfAbsent(id, ""),
      counter.get(id),
      counter.exists(id),
      counter.ttlMs(id),
      counter.delete(id),
      counter.clear(),
      collect(counter.keys()),
      hash.get(id),
      collect(map.entries(id)),
      set.has(id, ""),
      set.size(id),
      sorted.rank(id, ""),
      sorted.range(id),
      list.pop(id),
      lock.acquire(id),
      lock.run(id, () => {}),
    ];
    await Promise.all(calls.map((call) => expectFailure(call, "backend_failed", "the backend could not")));
  });
});

describeServer("redis-cluster", "a lost reply on a Cluster", (server) => {
  const bare = useBareClient("redis-cluster", server);

  test.each([
    ["ioredis repeats a write", {}, 3, "3"],
    ["ioredis with retryDelayOnFailover: 0 does not", { retryDelayOnFailover: 0 }, "backend_failed", "2"],
  ])("%s", async (_, options, outcome, stored) => {
    const proxies = await Promise.all(server.ports.map(startLossyProxy));
    const natMap = Object.fromEntries(
      server.ports.map((port, index) => [
        `127.0.0.1:${port}`,
        { host: "127.0.0.1", port: proxies[index]!.port },
      ]),
    );
    const client = await untilTestEnds(
      openIoredis("redis-cluster", proxies[0]!, { options: { natMap, ...options } }),
    );
    const dropNext = () => proxies.forEach((proxy) => proxy.dropNext());
    expect([await outcomeOfLostReply(client, dropNext), await bare().get(KEY)]).toEqual([outcome, stored]);
  });
});
