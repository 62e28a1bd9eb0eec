import { EmptySchema } from "@bufbuild/protobuf/wkt";
import memoryDriver from "unstorage/drivers/memory";
import { afterEach, expect, it, vi } from "vitest";
import { itemMapping } from "../../src/protobuf/runtime/index.js";
import { dynamodbBackend } from "../../src/store/backends/dynamodb/index.js";
import { memcachedBackend } from "../../src/store/backends/memcached/index.js";
import { memoryBackend } from "../../src/store/backends/memory/index.js";
import { s3Backend } from "../../src/store/backends/s3.js";
import { mysqlBackend } from "../../src/store/backends/sql/mysql.js";
import { postgresBackend } from "../../src/store/backends/sql/postgres.js";
import { sqliteBackend } from "../../src/store/backends/sql/sqlite.js";
import { unstorageBackend } from "../../src/store/backends/unstorage/index.js";
import { zookeeperBackend } from "../../src/store/backends/zookeeper/index.js";
import { encrypted } from "../../src/store/encoders/encrypted.js";
import { gzip } from "../../src/store/encoders/gzip.js";
import { json } from "../../src/store/encoders/json/index.js";
import { dynamoTable } from "../../src/table/dynamodb/index.js";
import { s3Table } from "../../src/table/s3/index.js";

// No factory calls its client, so one that only has the right members will do for all.
const members = ["send", "query", "execute", "prepare", "exec", "getChildren", "transaction"];
const client = { servers: [], ...Object.fromEntries(members.map((name) => [name, () => {}])) };

afterEach(() => void vi.restoreAllMocks());

it.each([
  [memoryBackend, [], { maxEntries: 1 }],
  [memcachedBackend, [client], { maxItemBytes: 1 }],
  [zookeeperBackend, [client], { root: "/a" }],
  [dynamodbBackend, [client], { table: "cache", pk: "id" }],
  [s3Backend, [client], { bucket: "a" }],
  [unstorageBackend, [memoryDriver()], { confirmMisses: true }],
  [mysqlBackend, [client], { table: "a" }],
  [postgresBackend, [client], { table: "a", schema: "b" }],
  [sqliteBackend, [client], { table: "a" }],
  [json, [], { classes: {} }],
  [gzip, [json()], { maxBytes: 1 }],
  [encrypted, [json()], { keys: [new Uint8Array(32)] }],
  [s3Table, [client], { bucket: "a", prefixes: {} }],
  [dynamoTable, [client], { name: "blog", pk: "a", sk: "b", indexes: {} }],
  [itemMapping, [EmptySchema], { keys: {}, keyAttributes: undefined, fields: {} }],
])("%o warns of a misspelt option, and of none of its own", (factory, args, options) => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  factory(...args, { ...options, misspelt: 1 });
  const advice = `use ${Object.keys(options).join(", ")}`;
  expect(warn.mock.calls).toEqual([
    [`keyschema: ${factory.name} ignores the unknown option "misspelt": ${advice}`],
  ]);
});

it("dynamoTable warns of a misspelt option of an index", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  dynamoTable(client, { name: "blog", indexes: { byTopic: { name: "gsi1", PK: "a" } } });
  expect(warn.mock.calls).toEqual([
    [expect.stringMatching(/index "byTopic" ignores the unknown option "PK"/)],
  ]);
});
