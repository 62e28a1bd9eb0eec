import type { Cluster } from "ioredis";
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { redisBackend } from "../../../../src/store/backends/redis/index.js";
import { createStore } from "../../../../src/store/index.js";
import { testBackend } from "../../../../src/store/testing/index.js";
import {
  type Connection,
  onMasters,
  openIoredis,
  openNodeRedis,
  REDIS_SERVERS,
} from "../../../support/redis.js";
import { describeServer } from "../../../support/servers.js";

const bytes = (text: string) => new TextEncoder().encode(text);
const numbered = (count: number) => Array.from({ length: count }, (_, index) => `k:${index}`);

async function sorted(keys: AsyncIterable<string>) {
  const all: string[] = [];
  for await (const key of keys) all.push(key);
  return all.sort();
}

for (const { name: serverName, topology, clients: supported } of REDIS_SERVERS) {
  describeServer(serverName, serverName, (server) => {
    let bare: Awaited<ReturnType<typeof openIoredis>>;
    beforeAll(async () => void (bare = await openIoredis(topology, server)));
    afterAll(() => bare.close());
    beforeEach(() => onMasters(server, (node) => node.flushall()));

    // On a cluster, the newest and the oldest of each client stand for those between.
    const clients = supported.filter(({ name }) => topology === "redis" || / (6|4\.[01])$/.test(name));
    describe.each(clients)("$name", ({ name, open: connect, hasKeyPrefix }) => {
      // The newest clients run with and without a prefix, and the others one way.
      const prefixes = hasKeyPrefix ? ["é[a]*?\\:", ...(name.endsWith(" 6") ? [""] : [])] : [""];
      describe.each(prefixes)("keyPrefix '%s'", (keyPrefix) => {
        let connection: Connection;
        beforeAll(async () => void (connection = await connect(server, { keyPrefix })));
        afterAll(() => connection.close());
        const create = () => redisBackend(connection.client);

        testBackend("conformance", create, { describe, it });

        it("stores the key, the bytes and the TTL as they are", async () => {
          await create().set("user:1", Uint8Array.of(9, 0, 255, 10, 9).subarray(1, 4), { ttlMs: 60_500 });
          await create().setMany([["user:2", bytes('{"a":1}')]]);

          const stored = await onMasters(server, (node) => node.keys("*"));
          expect(stored.flat().sort()).toEqual([`${keyPrefix}user:1`, `${keyPrefix}user:2`]);
          expect(await bare.client.getBuffer(`${keyPrefix}user:1`)).toEqual(Buffer.of(0, 255, 10));
          expect(await bare.client.get(`${keyPrefix}user:2`)).toBe('{"a":1}');
          expect(await bare.client.pttl(`${keyPrefix}user:1`)).toSatisfy((ms) => ms > 30_000 && ms <= 60_500);
          expect(await bare.client.pttl(`${keyPrefix}user:2`)).toBe(-1);
        });

        it("fails on a key of another type, alone and in a batch", async () => {
          await bare.client.hset(`${keyPrefix}hash`, "field", "value");
          const store = createStore({ backend: create() });
          const failure = {
            code: "backend_failed",
            cause: { message: expect.stringContaining("WRONGTYPE") },
          };
          await expect(store.get("hash")).rejects.toMatchObject(failure);
          await expect(store.getMany(["a", "hash", "b"])).rejects.toMatchObject(failure);
        });

        it("lists no key that a store cannot name", async () => {
          await bare.client.set(Buffer.concat([Buffer.from(`${keyPrefix}a`), Buffer.of(255)]), "binary");
          await bare.client.set(keyPrefix, "empty");
          await create().set("b\uFFFD", bytes("text"));
          expect(await sorted(create().list(""))).toEqual(["b\uFFFD"]);
        });
      });

      async function open(keyPrefix = "") {
        const { client, close } = await connect(server, { keyPrefix });
        onTestFinished(close);
        return redisBackend(client);
      }

      it("keeps bytes that are text, or nearly text, exact", async () => {
        const backend = await open();
        for (const hex of ["efbbbf61", "efbfbd", "f09f9880", "f09f98", "eda080", "c080", "e9", "000d0a"]) {
          await backend.set("a", Buffer.from(hex, "hex"));
          expect((await bare.client.getBuffer("a"))?.toString("hex")).toBe(hex);
        }
      });

      if (hasKeyPrefix)
        it("takes keyPrefix as text", async () => {
          await bare.client.set("ab:theirs", "1");
          const backend = await open("a?:");
          await backend.set("ours", bytes("1"));
          expect(await sorted(backend.list(""))).toEqual(["ours"]);
        });

      it("lists every master, page by page, as a new client's first call", async () => {
        const keys = numbered(4000);
        await redisBackend(bare.client).setMany(keys.map((key) => [key, bytes(key)]));
        await onMasters(server, (node) => node.config("RESETSTAT"));

        expect(await sorted((await open()).list("k:"))).toEqual(keys.sort());
        for (const stats of await onMasters(server, (node) => node.info("commandstats"))) {
          expect(Number(/cmdstat_scan:calls=(\d+)/.exec(stats)?.[1])).toBeGreaterThan(1);
          expect(stats).not.toContain("cmdstat_keys");
        }
      });

      it.each([undefined, 60_000])("rejects a batch that one master refuses (TTL %s)", async (ttlMs) => {
        const backend = await open();
        const limit = (size: number) =>
          onMasters({ ...server, ports: [server.port] }, (node) => node.config("SET", "maxmemory", size));
        await limit(1);
        onTestFinished(async () => void (await limit(0)));
        await expect(
          backend.setMany(
            numbered(50).map((key) => [key, bytes(key)]),
            { ttlMs },
          ),
        ).rejects.toThrow("OOM");
      });

      it("refuses a value past 512 MiB before it writes anything", async () => {
        const backend = await open();
        const huge = new Uint8Array(512 * 1024 * 1024 + 1);
        await expect(backend.set("huge", huge)).rejects.toMatchObject({ code: "too_large" });
        const entries = numbered(600).map((key, index) => [key, index === 599 ? huge : bytes(key)] as const);
        await expect(backend.setMany(entries)).rejects.toMatchObject({ code: "too_large" });
        expect(await sorted(backend.list(""))).toEqual([]);
      });
    });

    if (topology === "redis")
      it("lists a key once when SCAN repeats it, and goes on past an empty page", async () => {
        const page = (cursor: string, ...keys: string[]): [Buffer, Buffer[]] => [
          Buffer.from(cursor),
          keys.map((key) => Buffer.from(key)),
        ];
        const scan = vi
          .spyOn(bare.client, "scanBuffer")
          .mockResolvedValueOnce(page("1", "a"))
          .mockResolvedValueOnce(page("2"))
          .mockResolvedValueOnce(page("0", "a", "b"));
        onTestFinished(() => scan.mockRestore());
        expect(await sorted(redisBackend(bare.client).list(""))).toEqual(["a", "b"]);
      });
    else {
      it("lists a master that ioredis dropped when its connection ended", async () => {
        const { client, close } = await openIoredis(topology, server);
        onTestFinished(close);
        const backend = redisBackend(client);
        const keys = numbered(50);
        await backend.setMany(keys.map((key) => [key, bytes(key)]));

        const masters = () => (client as Cluster).nodes("master");
        masters()[0]!.disconnect();
        await expect.poll(() => masters().length).toBe(2);
        expect(await sorted(backend.list(""))).toEqual(keys.sort());
      });

      it("refuses to list when node-redis does not know a master", async () => {
        const { client, close } = await openNodeRedis(topology, server);
        onTestFinished(close);
        const behind = Object.create(client, {
          masters: { value: (client as { masters: unknown[] }).masters.slice(1) },
        });
        await expect(sorted(redisBackend(behind).list(""))).rejects.toThrow("knows only 2 of");
      });
    }
  });
}
