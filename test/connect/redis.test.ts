import { setTimeout as sleep } from "node:timers/promises";
import * as ioredis6 from "ioredis";
import * as ioredis4 from "ioredis-4";
import * as ioredis5 from "ioredis-5";
import * as redis6 from "redis";
import * as redis3 from "redis-3";
import * as redis4 from "redis-4";
import * as oldestRedis from "redis-4.1";
import * as redis5 from "redis-5";
import { beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { connect } from "../../src/connect/index.js";
import { keepConnected } from "../../src/connect/redis-connection.js";
import { type Dial, ioredisDialer, nodeRedisDialer } from "../../src/connect/redis-dialers.js";
import { backendOn } from "../../src/store/backends/redis/backend.js";
import { createStore } from "../../src/store/index.js";
import { onMasters } from "../support/redis.js";
import { describeServer, type Server } from "../support/servers.js";
import { startProxy } from "../support/tcp-proxy.js";

const patiently = { timeout: 30_000, interval: 20 };
const SHORT_SILENCE_MS = 500;

const dialers: [string, (url: URL) => Dial][] = [
  ["ioredis 6", (url) => ioredisDialer(ioredis6, url)],
  ["ioredis 5.0", (url) => ioredisDialer(ioredis5, url)],
  ["ioredis 4.0", (url) => ioredisDialer(ioredis4, url)],
  ["node-redis 6", (url) => nodeRedisDialer(redis6, url)],
  ["node-redis 5", (url) => nodeRedisDialer(redis5 as never, url)],
  ["node-redis 4.7", (url) => nodeRedisDialer(redis4 as never, url)],
  ["node-redis 4.1", (url) => nodeRedisDialer(oldestRedis as never, url)],
];

async function storeOver(dial: Dial, silenceMs?: number) {
  let close: () => unknown;
  onTestFinished(() => void close());
  const redis = await keepConnected(dial, (closer) => (close = closer), silenceMs);
  return { store: createStore({ backend: backendOn(redis) }), close: close! };
}

/** On a loaded machine, the first connection itself can outlast a short silence. */
const impatientStoreOver = (dial: Dial) => vi.waitFor(() => storeOver(dial, SHORT_SILENCE_MS), patiently);

const urlOf = ({ port }: { port: number }, login = "") => new URL(`redis://${login}127.0.0.1:${port}/2`);

it("refuses node-redis 3 in one line", () => {
  expect(() => nodeRedisDialer(redis3 as never, urlOf({ port: 1 }))).toThrow(
    /^this URL needs node-redis 4\.1\.1 or later: run npm install redis@latest$/,
  );
});

function testConnections(first: Server, second: Server) {
  const demoteFirst = () => onMasters(first, (node) => node.replicaof("127.0.0.1", second.port));
  beforeEach(async () => {
    await onMasters(first, (node) => node.replicaof("NO", "ONE"));
  });

  describe.each(dialers)("%s", (name, dialer) => {
    it("follows a failover, into the same database", async () => {
      const proxy = await startProxy(first.port);
      const { store } = await storeOver(dialer(urlOf(proxy)));
      await store.set("a", 1);
      await demoteFirst();
      proxy.targetPort = second.port;

      await expect(store.set("a", 2)).rejects.toThrow("READONLY");
      await vi.waitFor(() => store.set("a", name), patiently);
      const stored = await onMasters(second, (node) => node.select(2).then(() => node.get("a")));
      expect(stored).toEqual([JSON.stringify(name)]);
    });

    it("replaces a silent connection, and a silent successor", async () => {
      const proxy = await startProxy(first.port);
      const { store, close } = await impatientStoreOver(dialer(urlOf(proxy)));
      const before = proxy.accepted;
      proxy.swallows = true;
      proxy.silence();

      await expect(store.get("a")).rejects.toThrow("no answer in 0.5 s");
      await expect.poll(() => proxy.accepted, patiently).toBeGreaterThan(before);
      await expect(store.get("a")).rejects.toThrow("not connected to Redis: no answer");
      proxy.swallows = false;
      await vi.waitFor(() => store.set("a", 1), patiently);
      close();
      await expect.poll(proxy.openConnections, patiently).toBe(0);
    });

    it("reconnects after a cut, and leaves no connection behind", async () => {
      const proxy = await startProxy(first.port);
      const { store, close } = await storeOver(dialer(urlOf(proxy)));
      proxy.cut();
      await expect(store.get("a")).rejects.toMatchObject({ code: "backend_failed" });
      await vi.waitFor(() => store.set("a", 1), patiently);
      close();
      await expect.poll(proxy.openConnections, patiently).toBe(0);
    });

    it("says why a login is refused", async () => {
      await onMasters(first, (node) => node.acl("SETUSER", "default", "resetpass", ">right"));
      onTestFinished(async () => {
        const admin = new ioredis6.Redis(urlOf(first, ":right@").href);
        await admin.acl("SETUSER", "default", "nopass").finally(() => admin.disconnect());
      });
      await expect(storeOver(dialer(urlOf(first, ":wrong@")))).rejects.toThrow("WRONGPASS");
      await expect(storeOver(dialer(urlOf(first)))).rejects.toThrow("NOAUTH");
      await (await storeOver(dialer(urlOf(first, ":right@")))).store.health();
    });

    // ioredis 4.0 is older than Redis's users.
    if (name !== "ioredis 4.0") {
      it("serves a user who may not PING or INFO, without a warning", async () => {
        const rules = ["on", ">pw", "~*", "+get", "+set", "+scan", "+select"];
        await onMasters(first, (node) => node.acl("SETUSER", "app", ...rules));
        const warn = vi.spyOn(console, "warn");
        onTestFinished(() => warn.mockRestore());
        const { store } = await storeOver(dialer(urlOf(first, "app:pw@")));
        await store.health();
        await store.set("mine", 1);
        expect((await store.list("mine")[Symbol.asyncIterator]().next()).value).toBe("mine");
        expect(warn).not.toHaveBeenCalled();
      });
    }
  });

  it("keeps reading from a replica that the URL names, and seldom reconnects", async () => {
    await demoteFirst();
    const proxy = await startProxy(first.port);
    const started = performance.now();
    await using store = await connect(urlOf(proxy).href);
    while (proxy.accepted < 3) {
      await expect(store.set("a", 1)).rejects.toThrow("READONLY");
      // The replica refuses reads for a moment as it loads its master's data.
      await store.get("missing").catch((error: Error) => expect(error.message).toContain("LOADING"));
      await sleep(5);
    }
    expect(performance.now() - started).toBeGreaterThan(1000);
    await expect.poll(proxy.openConnections, patiently).toBe(1);
  });

  it("takes neither an idle connection nor a slow reply for silence", async () => {
    const proxy = await startProxy(first.port);
    let bytesPerStep = Infinity;
    proxy.relayReplies = (target, client) =>
      void target.on("data", async (reply: Buffer) => {
        for (let rest = reply; rest.length; rest = rest.subarray(bytesPerStep)) {
          client.write(rest.subarray(0, bytesPerStep));
          await sleep(20);
        }
      });
    const { store } = await impatientStoreOver(ioredisDialer(ioredis6, urlOf(proxy)));
    const value = "a".repeat(50);
    await store.set("slow", value);
    const before = proxy.accepted;
    await sleep(SHORT_SILENCE_MS * 1.5);
    bytesPerStep = 1;
    expect(await store.get("slow")).toBe(value);
    expect(proxy.accepted).toBe(before);
  });

  it("fails a listing that would go on at another server", async () => {
    const proxy = await startProxy(first.port);
    await using store = await connect(urlOf(proxy).href);
    await store.setMany(Array.from({ length: 3000 }, (_, index) => [`k:${index}`, 1]));
    const listing = store.list("k:")[Symbol.asyncIterator]();
    await listing.next();
    proxy.targetPort = second.port;
    proxy.cut();
    await vi.waitFor(() => store.health(), patiently);
    await expect(async () => {
      while (!(await listing.next()).done);
    }).rejects.toMatchObject({ code: "backend_failed" });
  });
}

describeServer("redis", "connect on Redis", (first) => {
  describeServer("redis", "with a second server", (second) => testConnections(first, second));
});
