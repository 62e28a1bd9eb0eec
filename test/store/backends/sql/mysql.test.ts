import callbacks from "mysql2";
import mysql from "mysql2/promise";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { mysqlBackend } from "../../../../src/store/backends/sql/mysql.js";
import { createStore } from "../../../../src/store/index.js";
import { listed } from "../../../../src/store/testing/assertions.js";
import { testBackend } from "../../../../src/store/testing/index.js";
import { testOutage } from "../../../support/outage.js";
import { describeServer, type Server } from "../../../support/servers.js";
import {
  expectRaceWon,
  NOW,
  numbered,
  race,
  testMergingKeys,
  testSql,
  VALUE,
  writeGolden,
} from "./sql-checks.js";

const PACKET = 16 * 2 ** 20;

// Common settings: placeholders of the form :name, and every column as text.
const queryFormat = (sql, values) => sql.replace(/:(\w+)/g, (_, name) => callbacks.escape(values[name]));
const typeCast = (field) => field.string();

it("refuses what is not a client", () => {
  for (const db of [undefined, "url", {}])
    expect(() => mysqlBackend(db as never)).toThrow(/^mysqlBackend takes/);
});

function defineTests(server: Server) {
  let pool: mysql.Pool;
  beforeAll(() => void (pool = mysql.createPool(server.url)));
  afterAll(() => pool.end());
  const open = (table: string) => mysqlBackend(pool, { table });

  async function connect(url = server.url) {
    const connection = await mysql.createConnection(url);
    onTestFinished(() => connection.destroy());
    return connection;
  }

  async function withOddSettings() {
    const settings = { rowsAsArray: true, nestTables: true, namedPlaceholders: true, charset: "latin1" };
    const connection = callbacks.createConnection({ uri: server.url, ...settings, queryFormat, typeCast });
    onTestFinished(() => connection.destroy());
    await connection.promise().query("SET sql_mode = 'ANSI,NO_BACKSLASH_ESCAPES'");
    return mysqlBackend(connection);
  }

  function onCallbackPool() {
    const callbackPool = callbacks.createPool(server.url);
    onTestFinished(() => callbackPool.promise().end());
    return mysqlBackend(callbackPool);
  }

  testBackend("a promise pool", () => mysqlBackend(pool), { describe, it });
  testBackend("a callback pool", onCallbackPool, { describe, it });
  testBackend("a callback connection with odd settings", withOddSettings, { describe, it });
  testSql(open, { maxKeyBytes: 3072, maxValueBytes: PACKET - 4096, holdsNul: true });

  const session = () => ({ run: (sql: string) => pool.query(sql), open });
  const COLUMNS = "`key` %s PRIMARY KEY, value LONGBLOB, expires_at BIGINT";
  testMergingKeys(session, COLUMNS, ["VARCHAR(255) COLLATE utf8mb4_general_ci", "BINARY(16)", "INT"]);

  it.each([
    ["VARCHAR(4) COLLATE utf8mb4_bin", ["a ", "abcde"]],
    ["VARBINARY(4)", ["ééé"]],
  ])("refuses only the keys that %s would merge", async (type, refused) => {
    await pool.query("DROP TABLE IF EXISTS narrow");
    await pool.query(`CREATE TABLE narrow (${COLUMNS.replace("%s", type)})`);
    const backend = open("narrow");
    await backend.setMany(["A", "a", "aé"].map((key) => [key, VALUE]));
    for (const key of refused)
      await expect(backend.set(key, VALUE)).rejects.toMatchObject({ code: "invalid_key" });
    expect(await listed(backend, "a")).toEqual(["a", "aé"]);
  });

  it.each([{ queryFormat }, { typeCast }, { typeCast: false }])(
    "works on a pool with %o",
    async (settings) => {
      const odd = mysql.createPool({ uri: server.url, ...settings });
      onTestFinished(() => odd.end());
      const backend = mysqlBackend(odd, { table: "settings" });
      await backend.setMany(numbered("k:?", 2), { ttlMs: 600_000 });
      expect([await backend.get("k:?0"), ...(await backend.getMany(["k:?1"]))]).toEqual([VALUE, VALUE]);
      expect(await backend.ttl("k:?0")).toBeGreaterThan(0);
      await backend.deleteMany(["k:?0"]);
      expect(await listed(backend, "k")).toEqual(["k:?1"]);
    },
  );

  it("warns when making the table commits a transaction, and only then", async () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const connection = await connect();
    await mysqlBackend(connection, { table: "early" }).health();
    await connection.beginTransaction();
    await mysqlBackend(connection, { table: "early" }).set("a", VALUE);
    await connection.rollback();
    expect(await open("early").get("a")).toBeUndefined();
    await connection.beginTransaction();
    await mysqlBackend(connection, { table: "late" }).set("a", VALUE);
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/committed the open transaction.*`late`/)]]);
  });

  it("makes a dropped table again", async () => {
    const backend = open("dropped");
    await backend.set("a", VALUE);
    await pool.query("DROP TABLE dropped");
    expect(await backend.get("a")).toBeUndefined();
  });

  it("stores the documented layout", async () => {
    await writeGolden(open("golden"));
    expect((await pool.query("SELECT * FROM golden ORDER BY `key`"))[0]).toEqual([
      { key: Buffer.from("a:é"), value: VALUE, expires_at: NOW + 1500 },
      { key: Buffer.from("b"), value: Buffer.alloc(0), expires_at: null },
    ]);
  });

  it("cuts a batch that is larger than a packet", async () => {
    const backend = open("packets");
    await backend.setMany(numbered("k", 20).map(([key]) => [key, new Uint8Array(PACKET / 32)]));
    expect(await listed(backend, "k")).toHaveLength(20);
  });

  it("lists through the index", async () => {
    const connection = await connect();
    const backend = mysqlBackend(connection, { table: "planned" });
    await backend.setMany(numbered("user:", 5000));
    const query = vi.spyOn(connection, "query");
    expect(await listed(backend, "user:123")).toHaveLength(11);
    const [sql, values] = query.mock.lastCall!;
    expect((await connection.query(`EXPLAIN ${sql}`, values))[0]).toMatchObject([
      { type: "range", key: "PRIMARY" },
    ]);
  });

  it("lets eight processes make the table at once", async () => {
    await expectRaceWon(await race("mysql2/promise", server.url), open);
  });

  it("needs no right to create once the table exists", async () => {
    await pool.query("CREATE DATABASE private");
    await mysqlBackend(await connect(server.url.replace("/test", "/private"))).set("a", VALUE);
    await pool.query("CREATE USER reader@localhost");
    await pool.query("GRANT SELECT ON private.keyschema TO reader@localhost");
    const reader = await connect(`mysql://reader@127.0.0.1:${server.port}/private`);
    expect(await mysqlBackend(reader).get("a")).toEqual(VALUE);
  });

  it("survives the loss of an idle connection", async () => {
    const connection = callbacks.createConnection(server.url);
    const store = createStore({ backend: mysqlBackend(connection) });
    await store.health();
    const ended = new Promise((resolve) => connection.once("end", resolve));
    await pool.query("KILL ?", [connection.threadId]);
    await ended;
    await expect(store.get("a")).rejects.toMatchObject({ code: "backend_failed" });
  });

  testOutage(server, () => createStore({ backend: open("outage") }));
}

for (const name of ["mariadb", "mysql"]) describeServer(name, `mysqlBackend on ${name}`, defineTests);
