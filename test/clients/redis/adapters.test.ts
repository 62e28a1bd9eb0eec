import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from "vitest";
import { redisCommands } from "../../../src/clients/redis/adapt.js";
import type { RedisCommands } from "../../../src/clients/redis/commands.js";
import { errorCodeOf } from "../../../src/clients/redis/replies.js";
import { runScript } from "../../../src/clients/redis/script.js";
import { type Connection, onMasters, redisClients } from "../../support/redis.js";
import { describeServer } from "../../support/servers.js";

const TEXTS = ["", "123", "1e3", "null", "true", '"x"', '{"a": 1}', "OK", "\uFEFFa", "\0\r\n", "__proto__"];

// Settings that change what a client does with replies, or how it sends commands.
const VARIANTS: Record<string, object[]> = {
  "ioredis 6": [{ replyMapping: "resp3" }, { protocol: 2, stringNumbers: true, enableAutoPipelining: true }],
  "ioredis 5.0": [{ enableAutoPipelining: true }],
  "node-redis 6": [{ RESP: 2 }],
  "node-redis 5": [{ RESP: 3 }],
  Upstash: [{ responseEncoding: "base64", enableAutoPipelining: false }],
};

for (const topology of ["redis", "redis-cluster"] as const) {
  describeServer(topology, topology, (server) => {
    const cases = redisClients(topology).flatMap((client) =>
      [{}, ...((topology === "redis" && VARIANTS[client.name]) || [])].map((options) => ({
        ...client,
        options,
      })),
    );
    beforeEach(() => onMasters(server, (node) => node.flushall()));

    describe.each(cases)("$name $options", ({ open, hasKeyPrefix, options }) => {
      const keyPrefix = hasKeyPrefix ? "app:" : "";
      let connection: Connection;
      let redis: RedisCommands;
      beforeAll(async () => {
        connection = await open(server, { keyPrefix, options });
        redis = redisCommands(connection.client, "the test");
      });
      afterAll(() => connection.close());
      const storedKeys = async () => (await onMasters(server, (node) => node.keys("*"))).flat().sort();

      it("gives text back exactly, from a command and from a script", async () => {
        // The last is cut into several packets, in the middle of a character.
        for (const text of [...TEXTS, "€".repeat(50_000)]) {
          expect(await redis.send("SET", "text", [text])).toBe("OK");
          expect(await redis.send("GET", "text")).toBe(text);
          expect(await runScript(redis, "return {ARGV[1], {7}}", ["text"], [text])).toEqual([text, ["7"]]);
        }
        expect(await redis.send("GET", "missing")).toBeNull();
        expect(await storedKeys()).toEqual([`${keyPrefix}text`]);
      });

      it("gives maps, sets, scores and integers one shape", async () => {
        expect(await redis.send("HSET", "hash", ["__proto__", "1", "b", "null"])).toBe("2");
        expect(await redis.send("HMGET", "hash", ["b", "c"])).toEqual(["null", null]);
        expect(await redis.send("HSCAN", "hash", ["0"])).toEqual(["0", ["__proto__", "1", "b", "null"]]);
        await redis.send("HDEL", "hash", ["__proto__"]);
        expect(await redis.send("HGETALL", "hash")).toEqual(["b", "null"]);
        await redis.send("SADD", "set", ["1"]);
        expect(await redis.send("SMEMBERS", "set")).toEqual(["1"]);
        await redis.send("ZADD", "ranks", ["1.5", "a", "inf", "b"]);
        expect(await redis.send("ZSCORE", "ranks", ["a"])).toBe("1.5");
        expect(await redis.send("ZRANGE", "ranks", ["0", "-1", "WITHSCORES"])).toEqual([
          "a",
          "1.5",
          "b",
          "inf",
        ]);
        expect(await redis.send("PTTL", "ranks")).toBe("-1");
      });

      it("runs a script by its digest on the key's master, and again after SCRIPT FLUSH", async () => {
        const keys = ["a", "b", "c"];
        const increment = () =>
          Promise.all(keys.map((key) => runScript(redis, 'return redis.call("INCR", KEYS[1])', [key])));
        await onMasters(server, (node) => node.script("FLUSH"));
        expect(await increment()).toEqual(["1", "1", "1"]);
        await onMasters(server, (node) => node.config("RESETSTAT"));
        expect(await increment()).toEqual(["2", "2", "2"]);
        const stats = (await onMasters(server, (node) => node.info("commandstats"))).join();
        expect([stats.includes("cmdstat_evalsha:"), stats.includes("cmdstat_eval:")]).toEqual([true, false]);
        await onMasters(server, (node) => node.script("FLUSH"));
        expect(await increment()).toEqual(["3", "3", "3"]);
        expect(await storedKeys()).toEqual(keys.map((key) => keyPrefix + key));
      });

      it("rejects with the server's error", async () => {
        await redis.send("SET", "text", ["a"]);
        expect(await redis.send("LLEN", "text").catch(errorCodeOf)).toBe("WRONGTYPE");
        const script = 'return redis.call("LLEN", KEYS[1])';
        expect(await runScript(redis, script, ["text"]).catch(errorCodeOf)).toBe("WRONGTYPE");
      });

      it("sends a command to each master, with keys as they are stored", async () => {
        await Promise.all(["a", "b", "c"].map((key) => redis.send("SADD", key, ["1"])));
        const masters = await redis.masters();
        const types = masters.map(async (master) => {
          const [, keys] = await master.scan("0", Buffer.from("*"), 100);
          return Promise.all(keys.map((key) => master.send("TYPE", [key])));
        });
        expect(masters).toHaveLength(server.ports.length);
        expect((await Promise.all(types)).flat()).toEqual(["set", "set", "set"]);
      });
    });

    if (topology === "redis") {
      it("sends more arguments than fit on the stack", async () => {
        const { client, close } = await redisClients(topology)[0]!.open(server);
        onTestFinished(close);
        const items = Array.from({ length: 200_000 }, () => "a");
        expect(await redisCommands(client, "the test").send("RPUSH", "list", items)).toBe("200000");
      });
    }
  });
}
