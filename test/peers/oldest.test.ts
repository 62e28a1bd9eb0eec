// Each peer's oldest version that works, and the one line that an older one gets. Redis has its own tests.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Readable } from "node:stream";
import { expect, it, onTestFinished } from "vitest";
import { modules, OLDEST } from "../../scripts/servers/definitions/old-peers.js";
import { levelBackend } from "../../src/store/backends/level.js";
import { s3Backend } from "../../src/store/backends/s3.js";
import { mysqlBackend } from "../../src/store/backends/sql/mysql.js";
import { sqliteBackend } from "../../src/store/backends/sql/sqlite.js";
import { createTable, dynamodbClient } from "../support/dynamodb.js";
import { projectRoot, writeFiles } from "../support/packed.js";
import { createBucket, s3Client } from "../support/s3.js";
import { describeServer } from "../support/servers.js";
import { openSqlite } from "../support/sqlite.js";
import { projectWith } from "./project.js";

const old = (name: string) => join(modules, name);
const requireOld = (name: string) => createRequire(import.meta.url)(old(name));
const tooOld = (name: string, version: string) =>
  `keyschema needs ${name} ${version} or later: run npm install ${name}@latest`;

async function printed(name: string, source: string, ...args: string[]) {
  const { status, stdout, stderr } = await projectWith({ [name]: source }).node(...args);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout.trim();
}

async function expectWorks(name: string, url: string, keys = ["k:raw", "k:é"]) {
  const seen = { raw: [0, 255, 39, 92], values: [new Date(0), null, null], keys };
  expect(await printed(name, old(name), "use.js", url)).toBe(JSON.stringify(seen));
}

it.each([
  ["@aws-sdk/client-dynamodb", "backends/dynamodb"],
  ["@aws-sdk/client-s3", "backends/s3"],
  ["@bufbuild/protobuf", "encoders"],
  ["@bufbuild/protoplugin", "protobuf"],
  ["@msgpack/msgpack", "encoders"],
  ["classic-level", "backends/level"],
  ["etcd3", "backends/etcd"],
  ["memjs", "backends/memcached"],
  ["mysql2", "backends/mysql"],
  ["node-zookeeper-client", "backends/zookeeper"],
  ["pg", "backends/postgres"],
  ["ts-morph", "lint"],
  ["yaml", "encoders"],
])("the oldest %s is named in docs/%s.md", (name, page) => {
  const text = readFileSync(join(projectRoot, "docs", `${page}.md`), "utf8").replaceAll("`", "");
  const version = OLDEST[name].replace(name === "ts-morph" ? /\.0\.0$/ : /\.0$/, "");
  expect(text.replaceAll("\n", " ")).toContain(`${name} ${version} or later`);
});

describeServer("old-peers", "old peers", () => {
  it.each([
    ["yaml", "yaml", "yaml-1", "2.0"],
    ["msgpack", "@msgpack/msgpack", "msgpack-2", "3.0"],
    ["protobuf", "@bufbuild/protobuf", "protobuf-1", "2.0"],
  ])("the %s encoder", async (encoder, name, older, version) => {
    const use = (source: string) => printed(name, source, "use.js", encoder);
    const newest = await use(join(projectRoot, "node_modules", name));
    expect(newest).toMatch(/^\{"stored"/);
    expect(await use(old(name))).toBe(newest);
    expect(await use(old(older))).toBe(`unsupported: ${tooOld(name, version)}`);
  });

  it("the linter", async () => {
    function lint(source: string) {
      const { folder, node } = projectWith({ "ts-morph": old(source) });
      writeFiles(folder, {
        "src/keys.ts": `import { schema } from "keyschema";
          export const byId = schema<{ id: string }>()("user:<id>");
          export const byName = schema("user:<name>");`,
      });
      return node("node_modules/keyschema/dist/cli.js", "lint", "src");
    }
    const advice = "the linter needs ts-morph 22 or later: run npm install --save-dev ts-morph@latest";
    const found = { status: 1, stdout: expect.stringContaining("can both build") };
    expect(await lint("ts-morph")).toEqual({ ...found, stderr: "" });
    expect(await lint("ts-morph-21")).toEqual({
      ...found,
      stderr: `keyschema: findings may be missed, since ${advice}\n`,
    });
    expect(await lint("ts-morph-20")).toEqual({ status: 2, stdout: "", stderr: `keyschema: ${advice}\n` });
  });

  it("the protobuf plugin, and the code that it generates", async () => {
    const protoplugin = { "@bufbuild/protoplugin": old("@bufbuild/protoplugin") };
    const plugin = "node_modules/keyschema/dist/protoc-gen-keyschema.js";
    const { folder, node } = projectWith({ ...protoplugin, "@bufbuild/protobuf": old("@bufbuild/protobuf") });
    const output = { out: "gen", opt: "target=js,import_extension=js" };
    writeFiles(folder, {
      "proto/store.proto": `syntax = "proto3";
        import "dynamo/dynamo.proto";
        message Store {
          option (dynamo.primary) = { name: "pk", prefix: "store", fields: ["id"] };
          string id = 1;
          repeated int64 counts = 2;
        }`,
      "buf.yaml": JSON.stringify({
        version: "v2",
        modules: [{ path: "proto" }, { path: "node_modules/keyschema/proto" }],
      }),
      "buf.gen.yaml": JSON.stringify({
        version: "v2",
        plugins: [old(".bin/protoc-gen-es"), plugin].map((path) => ({
          local: [process.execPath, path],
          ...output,
        })),
      }),
      "main.js": `import { create } from "@bufbuild/protobuf";
        import { marshalStore, unmarshalStore } from "./gen/store_keyschema.js";
        import { StoreSchema } from "./gen/store_pb.js";
        const item = marshalStore(create(StoreSchema, { id: "a", counts: [1n] }));
        console.log(item.pk.S, unmarshalStore(item).counts);`,
    });
    const env = { ...process.env, BUF_CACHE_DIR: join(folder, ".cache") };
    const buf = spawnSync(join(projectRoot, "node_modules/.bin/buf"), ["generate"], {
      cwd: folder,
      env,
      encoding: "utf8",
    });
    expect(buf.stderr).toBe("");
    expect(await node("main.js")).toEqual({ status: 0, stdout: "store:a [ 1n ]\n", stderr: "" });

    const older = await projectWith({ ...protoplugin, "@bufbuild/protobuf": old("protobuf-1") }).node(
      plugin,
      "--version",
    );
    expect(older).toEqual({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(/^.*needs version 2.0 or later.*\n$/),
    });
  });

  it("classic-level", async () => {
    await expectWorks("classic-level", "level:./db");
    expect(() => levelBackend(requireOld("level-mem")())).toThrow(tooOld("level", "8.0"));
  });

  describeServer("postgres", "pg", (server) => {
    it("works", () => expectWorks("pg", server.url));
    it("is refused when older", async () => {
      expect(await printed("pg", old("pg-8.0.2"), "use.js", server.url)).toBe(
        `unsupported: ${tooOld("pg", "8.0.3")}`,
      );
    });
  });

  describeServer("mariadb", "mysql2", (server) => {
    it("works", () => expectWorks("mysql2", server.url));
    it("is refused when older", () => {
      const pool = requireOld("mysql2-1.5").createPool(server.url);
      onTestFinished(() => pool.end());
      expect(() => mysqlBackend(pool)).toThrow(tooOld("mysql2", "1.6.1"));
    });
  });

  describeServer("memcached", "memjs", (server) => {
    const url = () => `memcached://127.0.0.1:${server.port}`;
    it("works", () => expectWorks("memjs", url(), []));
    it("is refused when older", async () => {
      expect(await printed("memjs", old("memjs-1.0"), "use.js", url())).toBe(
        `unsupported: ${tooOld("memjs", "1.1")}`,
      );
    });
  });

  describeServer("etcd", "etcd3", (server) => {
    it("works", () => expectWorks("etcd3", `etcd://127.0.0.1:${server.port}`));
    it("is refused when older", async () => {
      expect(await printed("etcd3", old("etcd3-0"), "use.js", `etcd://127.0.0.1:${server.port}`)).toBe(
        `unsupported: ${tooOld("etcd3", "1.0.1")}`,
      );
    });
  });

  describeServer("zookeeper", "node-zookeeper-client", (server) => {
    it("works", () => expectWorks("node-zookeeper-client", `zookeeper://127.0.0.1:${server.port}`));
  });

  const aws = (scheme: string, name: string, port: number) =>
    `${scheme}:///${name}?region=us-east-1&endpoint=http://127.0.0.1:${port}`;
  const UPDATED = { id: "ada", visits: 2 };

  describeServer("dynalite", "@aws-sdk/client-dynamodb", (server) => {
    const name = "@aws-sdk/client-dynamodb";
    it("works", async () => {
      await createTable(dynamodbClient(server), "cache");
      const url = aws("ddb", "cache", server.port);
      await expectWorks(name, url);
      expect(JSON.parse(await printed(name, old(name), "table.js", url))).toEqual(UPDATED);
    });
  });

  describeServer("fauxqs", "@aws-sdk/client-s3", (server) => {
    const name = "@aws-sdk/client-s3";
    const newBucket = async () => aws("s3", await createBucket(s3Client(server)), server.port);
    it("works", async () => expectWorks(name, await newBucket()));
    it("sends a table's conditions from 3.700, and says so when older", async () => {
      const url = await newBucket();
      expect(JSON.parse(await printed(name, old("s3-for-tables"), "table.js", url))).toEqual(UPDATED);
      expect(await printed(name, old(name), "table.js", url)).toMatch(/^unsupported: .*older than 3.700.*$/);
    });
  });
});

it("names the S3 client whose bodies are plain streams", async () => {
  const backend = s3Backend({ send: async () => ({ Body: Readable.from([]) }) }, { bucket: "a" });
  await expect(backend.get("a")).rejects.toThrow(tooOld("@aws-sdk/client-s3", "3.188"));
});

describeServer("better-sqlite3", "an old SQLite", () => {
  it("is refused", async () => {
    const db = openSqlite(":memory:");
    onTestFinished(() => void db.close());
    db.function("sqlite_version", () => "3.9.2");
    await expect(sqliteBackend(db).health()).rejects.toThrow(tooOld("better-sqlite3", "5.0"));
  });
});
