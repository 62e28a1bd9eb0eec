// The installed package: on each client, and in several processes at once.
import { execFileSync, fork } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { installTarball, linkPackages, writeFiles } from "../support/packed.js";
import { redisClients } from "../support/redis.js";
import { describeServer } from "../support/servers.js";
import { expectTtl, HOUR, useBareClient } from "./support.js";

/** Runs the task that each message names, and answers with its result. */
const WORKER = `
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { schema } from "keyschema";
import { redisCounter, redisHash, redisLock } from "keyschema/redis";

const redis = new Redis(process.argv[2]);
const counter = redisCounter(schema("count", { ttl: "1h" })).on(redis);
const hash = redisHash(schema("hash", { ttl: "1h" }), { visits: "int" }).on(redis);
const lock = redisLock(schema("lock", { ttl: "1h" })).on(redis);
let held;

const tasks = {
  increment: () =>
    Promise.all(Array.from({ length: 250 }, () => Promise.all([counter.increment(), hash.increment(undefined, "visits")]))),
  async compete() {
    const holders = [];
    async function work() {
      holders.push(await redis.incr("holders"));
      const total = Number(await redis.get("total"));
      await sleep(2);
      await redis.set("total", total + 1);
      await redis.decr("holders");
    }
    for (let turn = 0; turn < 15; turn++) await lock.run(undefined, work, { wait: "50s" });
    return holders;
  },
  acquireBriefly: async () => !!(held = await lock.acquire(undefined, { ttl: "200ms" })),
  acquire: async () => !!(held = await lock.acquire(undefined, { wait: "50s" })),
  release: () => held.release(),
  extend: () => held.extend(),
};
process.on("message", async (name) => process.send(await tasks[name]()));
process.on("disconnect", () => redis.disconnect());
process.send(await redis.ping());
`;

describeServer("redis", "keyschema/redis from the tarball", (server) => {
  const bare = useBareClient("redis", server);
  let folder: string;
  let workers: Awaited<ReturnType<typeof startWorker>>[] = [];

  async function startWorker() {
    const child = fork(join(folder, "worker.js"), [server.url], { execArgv: [] });
    await once(child, "message");
    const ask = async (task: string) => (await Promise.all([once(child, "message"), child.send(task)]))[0][0];
    return { child, ask };
  }

  beforeAll(async () => {
    ({ folder } = installTarball());
    linkPackages(folder, ["ioredis"]);
    writeFiles(folder, { "worker.js": WORKER });
    workers = await Promise.all([1, 2, 3, 4].map(startWorker));
  });
  afterAll(() => {
    for (const { child } of workers) child.kill("SIGKILL");
    rmSync(folder, { recursive: true });
  });

  test.each(redisClients("redis"))(
    "on $name, redis-cli shows native types, values and TTLs",
    async ({ open }) => {
      const load = createRequire(join(folder, "main.js"));
      const { schema } = load("keyschema");
      const { jsonOf, redisCounter, redisHash, redisLock, redisSortedSet } = load("keyschema/redis");
      const { client, close } = await open(server);
      onTestFinished(close);

      const Attempts = redisCounter(schema("attempts:<ip>", { ttl: "1m" }));
      const Profile = redisHash(schema("profile:<id:int>", { ttl: "1h" }), {
        name: "text",
        visits: "int",
        tags: jsonOf(),
      });
      const Scores = redisSortedSet(schema("scores:<board>"), "text");
      const Billing = redisLock(schema("lock:billing:<id:int>", { ttl: "30s" }));

      expect(await Attempts.on(client).increment({ ip: "::1" })).toBe(1);
      const profiles = Profile.on(client);
      await profiles.set({ id: 7 }, { name: "Ada", visits: 0, tags: ["a"] });
      await profiles.increment({ id: 7 }, "visits");
      await Scores.on(client).add({ board: "weekly" }, "ada", 120);

      const keys = ["attempts:%3A%3A1", "profile:7", "scores:weekly", "lock:billing:7"];
      const input = [
        ...keys.map((key) => `TTL ${key}`),
        ...keys.map((key) => `TYPE ${key}`),
        `GET ${keys[0]}`,
        `HGETALL ${keys[1]}`,
        `ZRANGE ${keys[2]} 0 -1 WITHSCORES`,
      ].join("\n");
      const cli = () =>
        execFileSync("redis-cli", ["-h", "127.0.0.1", "-p", String(server.port)], {
          input,
          encoding: "utf8",
        });
      const shown: string[] = (await Billing.on(client).run({ id: 7 }, cli)).trim().split("\n");
      // Rounded up to half a minute.
      expect(
        shown.slice(0, 4).map((ttl) => (ttl === "-1" ? "none" : Math.ceil(Number(ttl) / 30) * 30)),
      ).toEqual([60, 3600, "none", 30]);
      expect(shown.slice(4).join(" ")).toBe('string hash zset string 1 name Ada visits 1 tags ["a"] ada 120');
    },
  );

  test("1,000 increments from four processes lose nothing", async () => {
    const sums: number[][] = (await Promise.all(workers.map(({ ask }) => ask("increment")))).flat();
    const each = Array.from({ length: 1000 }, (_, index) => index + 1);
    for (const place of [0, 1]) expect(sums.map((pair) => pair[place]!).sort((a, b) => a - b)).toEqual(each);
    expect([await bare().get("count"), await bare().hget("hash", "visits")]).toEqual(["1000", "1000"]);
    expectTtl(await bare().pttl("count"), HOUR);
  });

  test("four processes never hold a lock together", async () => {
    const holders = (await Promise.all(workers.map(({ ask }) => ask("compete")))).flat();
    expect(holders).toEqual(Array(60).fill(1));
    expect(await bare().get("total")).toBe("60");
  });

  test("a process that was paused past the TTL cannot release or extend its successor's lock", async () => {
    const [paused, successor] = [workers[0]!, workers[1]!];
    expect(await paused.ask("acquireBriefly")).toBe(true);
    paused.child.kill("SIGSTOP");
    expect(await successor.ask("acquire")).toBe(true);
    paused.child.kill("SIGCONT");
    expect([await paused.ask("extend"), await paused.ask("release")]).toEqual([false, false]);
    expectTtl(await bare().pttl("lock"), HOUR);
    expect(await successor.ask("release")).toBe(true);
  });
});
