import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { Redis } from "ioredis";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { Audit } from "../../src/audit/audit.js";
import { auditRedis } from "../../src/audit/redis/audit-redis.js";
import { withRedisNodes } from "../../src/cli/connection.js";
import type { RedisNode } from "../../src/clients/redis/commands.js";
import { createProject } from "../lint/project.js";
import { onMasters, openIoredis, OTHER_BUILDS } from "../support/redis.js";
import { describeServer, type Server } from "../support/servers.js";
import { run, runForJson } from "./command.js";

const SOURCE = `import { keyspace, schema } from "keyschema";
import { redisHash } from "keyschema/redis";
export const session = schema("session:<token>", { ttl: "1h" });
export const Profile = redisHash(schema("profile:<id:int>"), { name: "text" });
export const keys = keyspace({ cart: schema("cart:<id>") }, { prefix: process.env.PREFIX });
`;

const project = () => createProject({ "keys.ts": SOURCE });
const range = (length: number) => Array.from({ length }, (_, index) => index);
const inspect = (url: string, ...flags: string[]) =>
  runForJson([project(), "--url", url, "--inspect", ...flags]);
const asReader = (url: string) => url.replace("//", "//reader:secret@");
const addReader = (redis: Redis, ...rules: string[]) =>
  redis.call("ACL", "SETUSER", "reader", "reset", "on", ">secret", ...rules);

function testOneServer(server: Server) {
  let redis: Redis;
  beforeAll(() => void (redis = new Redis(server.url)));
  afterAll(() => redis.disconnect());
  beforeEach(() => redis.flushall());

  const fill = (count: number, keyAt: (index: number) => string) =>
    redis.mset(range(count).flatMap((index) => [keyAt(index), "x".repeat(100)]));
  const memoryOf = async (...keys: (string | Buffer)[]) =>
    (await Promise.all(keys.map((key) => redis.memory("USAGE", key)))).reduce((a, b) => a! + b!, 0);
  async function callsDuring(action: () => Promise<unknown>) {
    await redis.config("RESETSTAT");
    await action();
    const stats = [...(await redis.info("commandstats")).matchAll(/cmdstat_(\S+):calls=(\d+)/g)];
    return Object.fromEntries(stats.map(([, name, calls]) => [name, Number(calls)]));
  }

  test("names the schema whose keys lack their TTL, its line and its memory", async () => {
    const binary = Buffer.from("legacy:\xff", "latin1");
    await redis.set("session:a", "x", "EX", 3600);
    await redis.set("session:b", "x", "EX", 7200);
    await redis.set("session:c", "x".repeat(5000));
    await redis.hset("profile:1", "name", "Ada");
    await redis.set("profile:2", "Bob");
    await redis.sadd("legacy:1", "a");
    await redis.set(binary, "x", "EX", 60);

    const { status, report } = await inspect(server.url);
    expect(status).toBe(1);
    expect(report).toMatchObject({ total: 7, inspected: 7, estimated: false });
    expect(report.schemas).toEqual([
      {
        name: "session",
        template: "session:<token>",
        count: 3,
        bytes: await memoryOf("session:a", "session:b", "session:c"),
        types: { string: 3 },
        withoutTtl: 1,
        overTtl: 1,
      },
      {
        name: "Profile",
        template: "profile:<id:int>",
        count: 2,
        bytes: await memoryOf("profile:1", "profile:2"),
        types: { hash: 1, string: 1 },
        withoutTtl: 2,
        overTtl: 0,
      },
      { name: "cart", template: "cart:<id>", count: 0, bytes: 0, types: {}, withoutTtl: 0, overTtl: 0 },
    ]);
    expect(report.unmatched).toEqual([
      {
        shape: "legacy:*",
        count: 2,
        bytes: await memoryOf("legacy:1", binary),
        types: { set: 1, string: 1 },
        withoutTtl: 1,
      },
    ]);
    expect(report.findings).toMatchObject([
      { rule: "without-ttl", name: "session", line: 3, count: 1 },
      {
        rule: "wrong-type",
        name: "Profile",
        line: 4,
        message: "Profile is declared as a hash, but 1 of its 2 keys is of type string",
      },
    ]);
    const { output } = await run([project(), "--url", server.url, "--inspect"]);
    expect(output).toMatch(
      /keys\.ts:3 +without-ttl +session declares a TTL of 1h, but 1 of its 3 keys will never expire, holding 5\.\d KiB of its 5\.\d KiB\n/,
    );
  });

  test("a finding alone fails, and a longer TTL alone does not", async () => {
    await redis.set("session:a", "x", "EX", 7200);
    expect((await inspect(server.url)).status).toBe(0);
    await redis.persist("session:a");
    expect((await inspect(server.url)).status).toBe(1);
    expect(await runForJson([project(), "--url", server.url])).toMatchObject({
      status: 0,
      report: { total: 1 },
    });
  });

  test("reads no value and writes nothing, as a read-only user", async () => {
    await fill(5, (index) => `session:${index}`);
    await addReader(redis, "~*", "+@read");
    const calls = await callsDuring(async () => {
      expect(await inspect(asReader(server.url))).toMatchObject({ notice: "", report: { inspected: 5 } });
    });
    const commands = Object.keys(calls).filter(
      (name) => calls[name] && !/^(?:config|auth|hello|client)/.test(name),
    );
    // Redis 6 does not count a subcommand apart.
    expect(commands.sort()).toEqual([expect.stringMatching(/^memory(\|usage)?$/), "pttl", "scan", "type"]);
  });

  test("without MEMORY USAGE, it says so and reports the rest", async () => {
    await fill(5, (index) => `session:${index}`);
    await addReader(redis, "~*", "+@read", "-memory");
    const { status, notice, report } = await inspect(asReader(server.url));
    expect([status, notice]).toEqual([1, expect.stringContaining("MEMORY USAGE")]);
    expect(report.schemas[0]).toMatchObject({ bytes: null, withoutTtl: 5, types: { string: 5 } });
  });

  test("counts the keys that the user may not read, and stops at a command that it lacks", async () => {
    await redis.mset("session:a", "x", "profile:1", "x");
    await addReader(redis, "~session:*", "+@read");
    const { notice, report } = await inspect(asReader(server.url));
    expect(notice).toContain("1 key that this user may not read");
    expect(report.schemas).toMatchObject([{ withoutTtl: 1 }, { count: 1, bytes: null }, {}]);
    await addReader(redis, "~*", "+@read", "-pttl");
    await expect(inspect(asReader(server.url))).rejects.toThrow(/could not read Redis: NOPERM.*pttl/);
  });

  test("--sample counts every key, inspects few, and marks its estimates", async () => {
    await fill(4000, (index) => `app:session:${1000 + index}`);
    await fill(4000, (index) => `other:${index}`);
    await redis.hset("app:profile:1", "name", "Ada");
    const flags = ["--sample", "100", "--prefix", "app:"];
    const { report } = await inspect(server.url, ...flags);
    expect(report).toMatchObject({ total: 4001, estimated: true });
    expect(report.schemas).toMatchObject([
      { count: 4000, withoutTtl: 4000, bytes: 4000 * (await memoryOf("app:session:1000"))! },
      { count: 1, types: { hash: 1 } },
      { count: 0 },
    ]);
    const calls = await callsDuring(async () => {
      const { output } = await run([project(), "--url", server.url, "--inspect", "--sample", "100"]);
      expect(output).toMatch(/~[\d.]+ \w+B, 0 findings \(~ marks estimates from a sample of 10\d keys\)/);
    });
    expect(Math.abs(calls.pttl - 100)).toBeLessThan(10);
    expect((await inspect(server.url, "--sample", "5", "--prefix", "app:p")).report.estimated).toBe(false);
  });

  test("--prefix is plain text, and reaches a keyspace whose prefix is not constant", async () => {
    await redis.mset("p[1]*:cart:1", "x", "p1:cart:2", "x");
    expect((await inspect(server.url)).notice).toMatch(/keys\.ts:5: .*--prefix/);
    expect(await inspect(server.url, "--prefix", "p[1]*:")).toMatchObject({
      status: 0,
      report: { total: 1 },
    });
    const both = await inspect(server.url, "--prefix", "p[1]*:", "--prefix", "p1:");
    expect(both.report.schemas[2].count).toBe(2);
  });

  const auditThrough = (wrap: (node: RedisNode) => RedisNode, rate?: number) =>
    withRedisNodes(server.url, (open) =>
      auditRedis(async () => wrap(await open()), new Audit([]), {
        inspects: true,
        rate,
        onProgress() {},
        onNotice() {},
      }),
    );

  test("a key that vanishes is left out, and one that SCAN repeats counts once", async () => {
    await fill(3, (index) => `legacy:${index}`);
    const report = await auditThrough((node) => ({
      ...node,
      async scan(...args) {
        const [cursor, keys] = await node.scan(...args);
        await redis.del("legacy:0");
        return [cursor, [...keys, ...keys]];
      },
    }));
    expect(report).toMatchObject({ total: 2, inspection: { inspected: 2 } });
  });

  test("--rate spaces the commands out", async () => {
    await fill(30, (index) => `legacy:${index}`);
    const start = performance.now();
    await auditThrough((node) => node, 200);
    expect(performance.now() - start).toBeGreaterThan((90 / 200) * 1000);
  });

  test.each(["--json", "--csv"])("reads what redis-cli %s prints", async (flag) => {
    const keys = ['cart:a,"b"', "cart:café", "cart:x\\y", "cart:[z]"];
    await redis.mset(keys.flatMap((key) => [key, "x"]));
    for (const command of [
      ["KEYS", "*"],
      ["SCAN", "0", "COUNT", "100"],
    ]) {
      const dump = execFileSync("redis-cli", [
        "-h",
        "127.0.0.1",
        "-p",
        String(server.port),
        flag,
        ...command,
      ]);
      const cwd = createProject({ "keys.ts": SOURCE, dump });
      const { report } = await runForJson([cwd, "--keys", join(cwd, "dump")]);
      expect(report).toEqual((await runForJson([cwd, "--url", server.url])).report);
      expect(report.total).toBe(4);
    }
  });
}

for (const name of ["redis", ...OTHER_BUILDS]) describeServer(name, `audit of ${name}`, testOneServer);

describeServer("redis-cluster", "audit of a Cluster", (server) => {
  beforeAll(async () => {
    const { client, close } = await openIoredis("redis-cluster", server);
    await Promise.all(range(60).map((index) => client.set(`session:${index}`, "x")));
    await close();
    await onMasters(server, (node) => addReader(node, "~*", "+@read"));
  });

  test.each([
    ["the default user", (url: string) => url],
    ["a user who may not ask for the slots", asReader],
  ])("visits every master from one node, as %s", async (_, as) => {
    const { report, notice } = await inspect(as(server.url));
    expect(notice).toBe("");
    expect(report.schemas[0]).toMatchObject({ count: 60, withoutTtl: 60 });
  });
});

test.each([
  ["--inspect", "--inspect needs a Redis server"],
  ["--url memory: --rate 5", "--rate needs a Redis server"],
  ["--url redis://127.0.0.1:1 --sample 5", "--sample needs --inspect"],
  ["--url redis://127.0.0.1:1 --rate 0", "whole number above 0"],
  ["--url memory: --input csv", "--input is for a dump"],
  ["--input xml", 'unknown input "xml"'],
])("refuses %s", (flags, message) => expect(run(flags.split(" "))).rejects.toThrow(message));

test("--prefix leaves out a dump's other keys, and says so", async () => {
  const cwd = createProject({ "keys.ts": SOURCE, dump: "app:cart:1\napp:old:1\ncart:2\n" });
  expect(await runForJson([cwd, "--keys", join(cwd, "dump"), "--prefix", "app:"])).toMatchObject({
    report: { total: 2, unmatched: [{ shape: "old:*" }] },
    notice: "left out 1 key without the prefix",
  });
});
