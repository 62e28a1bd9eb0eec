import { execFile } from "node:child_process";
import { readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { node22 } from "../../scripts/servers/node22.js";
import { packagePath as betterSqlite3 } from "../../scripts/servers/definitions/better-sqlite3.js";
import { createTable, dynamodbClient } from "../support/dynamodb.js";
import { installTarball, linkPackages, projectRoot, writeFiles } from "../support/packed.js";
import { onMasters } from "../support/redis.js";
import { createBucket, s3Client } from "../support/s3.js";
import { describeServer, type Server } from "../support/servers.js";
import { startProxy } from "../support/tcp-proxy.js";

const CLIENTS = [
  "ioredis",
  "pg",
  "mysql2",
  "memjs",
  "etcd3",
  "node-zookeeper-client",
  "classic-level",
  "@aws-sdk/client-dynamodb",
  "@aws-sdk/client-s3",
];
const env = {
  PATH: process.env.PATH,
  AWS_ACCESS_KEY_ID: "test",
  AWS_SECRET_ACCESS_KEY: "test",
  AWS_EC2_METADATA_DISABLED: "true",
};
const expected = (listing = "[ 'note:1:a%2Fb' ]") =>
  `loaded { at: 1970-01-01T00:00:02.000Z }\nbatch [ { at: 1970-01-01T00:00:00.000Z }, undefined ]\nlisted ${listing}\n`;

// One project has every client; the other only those that come second.
let folder: string;
let sparse: string;
beforeAll(() => {
  const example = transformSync(readFileSync(join(projectRoot, "examples/any-backend.ts"), "utf8"), {
    loader: "ts",
  }).code;
  [folder, sparse] = [CLIENTS, ["redis"]].map((clients) => {
    const project = installTarball().folder;
    linkPackages(project, clients);
    writeFiles(project, { "example.js": example });
    return project;
  }) as [string, string];
});
afterAll(() => [folder, sparse].forEach((project) => rmSync(project, { recursive: true })));

function node(args: string[], cwd = folder, executable = process.execPath, moreEnv = {}) {
  return new Promise<{ status: unknown; stdout: string; stderr: string }>((resolve) => {
    execFile(
      executable,
      ["--no-warnings", ...args],
      { cwd, env: { ...env, ...moreEnv }, timeout: 50_000 },
      (error, stdout, stderr) =>
        resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}
const keyschema = (args: string[], cwd = folder) =>
  node(["node_modules/keyschema/dist/cli.js", ...args], cwd);
const printed = (stdout: string) => ({ status: 0, stdout, stderr: "" });

async function expectOneLine(args: string[], text: string | RegExp, cwd = folder) {
  const { status, stdout, stderr } = await keyschema(args, cwd);
  expect({ status, stdout, stderr }).toEqual({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/^keyschema: .*\n$/),
  });
  expect(stderr).toMatch(text);
  expect(stderr).not.toContain("s3cret");
}

test.each(["memory:", "file:./files", "level:levels"])("the example on %s", async (url) => {
  expect(await node(["example.js", url])).toEqual(printed(expected()));
});

describeServer("better-sqlite3", "better-sqlite3", (server) => {
  test("the example", async () => {
    symlinkSync(betterSqlite3, join(folder, "node_modules/better-sqlite3"));
    expect(await node(["example.js", server.url])).toEqual(printed(expected()));
  });
});

const awsUrl = (start: string, { port }: Server) =>
  `${start}?region=us-east-1&endpoint=http://127.0.0.1:${port}`;
const withPassword = (url: string) => url.replace(/\/\/([^@]*@)?/, "//someone:s3cret@");

const servers: Record<string, (server: Server) => string | Promise<string>> = {
  redis: ({ url }) => url,
  postgres: ({ url }) => url,
  mariadb: ({ url }) => url,
  memcached: ({ port }) => `memcached://127.0.0.1:${port}`,
  etcd: ({ port }) => `etcd://127.0.0.1:${port}`,
  zookeeper: ({ port }) => `zookeeper://127.0.0.1:${port}/app/cache`,
  async dynalite(server) {
    await createTable(dynamodbClient(server), "cache");
    return awsUrl("ddb:///cache", server);
  },
  fauxqs: async (server) => awsUrl(`s3:///${await createBucket(s3Client(server))}`, server),
};

for (const [name, urlOf] of Object.entries(servers)) {
  describeServer(name, name, (server) => {
    let url: string;
    beforeAll(async () => void (url = await urlOf(server)));

    test("the example", async () => {
      expect(await node(["example.js", url])).toEqual(
        printed(expected(name === "memcached" ? "unsupported" : undefined)),
      );
    });

    if (name === "redis") {
      test("the example on node-redis", async () =>
        expect(await node(["example.js", url], sparse)).toEqual(printed(expected())));
      test("a database that does not exist", () =>
        expectOneLine(["store", `${url}/99`, "list"], "DB index is out of range"));
    }
    if (name === "fauxqs") {
      test("the example on node:sqlite", async () =>
        expect(await node(["example.js", "sqlite:a.db"], sparse, node22)).toEqual(printed(expected())));
    }
    if (["redis", "postgres", "mariadb"].includes(name)) {
      test("a refused login", () =>
        expectOneLine(["store", withPassword(url), "get", "k"], "could not connect"));
    }

    test("a refused connection", async () => {
      await server.stop();
      await expectOneLine(
        ["store", url.includes("///") ? url : withPassword(url), "get", "k"],
        "could not connect",
      );
    });
  });
}

describeServer("redis-tls", "Redis over TLS", (server) => {
  describe.each(["ioredis", "node-redis"])("%s", (client) => {
    const project = () => (client === "ioredis" ? folder : sparse);

    test.each([
      ["localhost", true],
      ["127.0.0.1", false],
    ])("the example on %s, which as SNI is sent: %s", async (host, isSent) => {
      const [setting] = await onMasters({ ports: [server.ports[1]!] }, async (plain) => {
        await plain.flushall();
        return (await plain.config("GET", "tls-cert-file")) as string[];
      });
      const proxy = await startProxy(server.port);
      const args = ["example.js", `rediss://${host}:${proxy.port}`];
      const trust = { NODE_EXTRA_CA_CERTS: setting![1] };
      expect(await node(args, project(), process.execPath, trust)).toEqual(printed(expected()));
      // A TLS client's first message is not encrypted.
      expect(proxy.greetings.map((bytes) => bytes.includes(host))).toEqual([isSent]);
    });

    test("a certificate that is not trusted", () =>
      expectOneLine(["store", server.url, "get", "k"], /self.signed certificate/, project()));
  });
});

test.each([
  ["localhost", "it must start with one of memory:, file:"],
  ["mongodb://u:s3cret@127.0.0.1:1", "unknown URL scheme mongodb"],
  ["redis://u:s3cret/x@127.0.0.1:1", "percent-encode"],
  ["redis://127.0.0.1:1#s3cret@127.0.0.1:1", "percent-encode"],
  ["redis://u:s3cret%@127.0.0.1:1", "write a % as %25"],
  ["redis://127.0.0.1:1/cache", "database number"],
  ["redis://127.0.0.1:1?password=s3cret", "takes no options"],
  ["file://cache", "scheme:./relative"],
  ["file:", "needs a path"],
  ["s3://bucket", "s3:///bucket"],
  ["postgres://u:s3cret@127.0.0.1:1/app", "npm install pg"],
  ["ddb:///t?endpoint=http://127.0.0.1:1", "npm install @aws-sdk/client-dynamodb"],
])("%s is refused in one line", (url, text) => expectOneLine(["store", url, "get", "k"], text, sparse));

test("keyschema store sets, gets, lists and deletes", async () => {
  const store = (...args: string[]) => keyschema(["store", "file:cli", ...args]);
  expect(await store("set", "a:1", "hello", "--ttl", "1h")).toEqual(printed(""));
  await store("set", "b\x1b", '{"n":12345678901234567890}');
  expect(await store("get", "a:1")).toEqual(printed('"hello"\n'));
  expect(await store("get", "b\x1b")).toEqual(printed('{"n":12345678901234567890}\n'));
  expect(await store("list", "a")).toEqual(printed("a:1\n"));
  await store("delete", "a:1");
  expect((await store("list")).stdout).toMatch(/^b\\.+\n$/);
  expect(await store("get", "a:1")).toEqual({ status: 1, stdout: "", stderr: "keyschema: no such key\n" });
  await expectOneLine(["store", "file:cli", "set", "k", '{"n":'], "starts like JSON");
  await expectOneLine(["store", "file:cli", "set", "k", "1", "--ttl", "60"], "ttl must be");
  await expectOneLine(["store", "get", "redis://u:s3cret@127.0.0.1:1"], "expected a URL and then");
});

test("keyschema audit --url counts a store's keys", async () => {
  linkPackages(folder, ["ts-morph"]);
  await node(["example.js", "file:audited"]);
  writeFiles(folder, {
    "src/keys.ts":
      'import { schema } from "keyschema"; export const note = schema("example:note:<user:int>:<title>");',
  });
  const { stdout } = await keyschema(["audit", "src", "--url", "file:audited", "--format", "json"]);
  expect(JSON.parse(stdout)).toMatchObject({
    total: 2,
    schemas: [{ name: "note", count: 2 }],
    unmatched: [],
  });
});
