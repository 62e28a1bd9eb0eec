import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { sqliteBackend } from "../../../../src/store/backends/sql/sqlite.js";
import { createStore } from "../../../../src/store/index.js";
import { listed } from "../../../../src/store/testing/assertions.js";
import { testBackend } from "../../../../src/store/testing/index.js";
import { describeServer } from "../../../support/servers.js";
import { betterSqlitePath, openSqlite } from "../../../support/sqlite.js";
import {
  expectRaceWon,
  NOW,
  race,
  scratch,
  setClock,
  testMergingKeys,
  testRollbacks,
  testSql,
  VALUE,
  writeGolden,
} from "./sql-checks.js";

function open(file = ":memory:", options?: object) {
  const db = openSqlite(file, options);
  onTestFinished(() => void db.close());
  return db;
}

it("refuses what is not a database", () => {
  for (const db of [undefined, "a.db", {}])
    expect(() => sqliteBackend(db as never)).toThrow(/^sqliteBackend takes/);
});

describeServer("better-sqlite3", "sqliteBackend", () => {
  let shared: ReturnType<typeof openSqlite>;
  testBackend("better-sqlite3", () => sqliteBackend(open()), { describe, it });
  testBackend("with BigInt integers", () => sqliteBackend(open().defaultSafeIntegers()), { describe, it });
  testSql((table) => sqliteBackend((shared ??= openSqlite(":memory:")), { table }), {
    maxKeyBytes: 2 ** 20,
    maxValueBytes: 64 * 2 ** 20,
    holdsNul: false,
  });

  function session() {
    const db = open();
    return { run: (sql: string) => db.exec(sql), open: (table: string) => sqliteBackend(db, { table }) };
  }
  testRollbacks(session);
  testMergingKeys(session, "key %s PRIMARY KEY, value BLOB, expires_at INTEGER", [
    "TEXT COLLATE NOCASE",
    "TEXT COLLATE RTRIM",
    "STRING",
    "INTEGER",
  ]);

  it.each(["VARCHAR(255)", ""])("takes a table whose key is of the type %j", async (type) => {
    const db = open();
    db.exec(`CREATE TABLE keyschema (key ${type} PRIMARY KEY, value BLOB, expires_at INTEGER)`);
    await sqliteBackend(db).setMany(["01", "1"].map((key) => [key, VALUE]));
    expect(await listed(sqliteBackend(db), "")).toEqual(["01", "1"]);
  });

  it("stores the documented layout", async () => {
    const db = open();
    await writeGolden(sqliteBackend(db));
    expect(db.prepare("SELECT * FROM keyschema ORDER BY key").all()).toEqual([
      { key: "a:é", value: VALUE, expires_at: NOW + 1500 },
      { key: "b", value: Buffer.alloc(0), expires_at: null },
    ]);
    expect(db.prepare("SELECT type FROM pragma_table_info('keyschema')").pluck().all()).toEqual([
      "TEXT",
      "BLOB",
      "INTEGER",
    ]);
  });

  it("lists through the index", async () => {
    const verbose = vi.fn();
    const db = open(":memory:", { verbose });
    await listed(sqliteBackend(db), "user:");
    expect(db.prepare(`EXPLAIN QUERY PLAN ${verbose.mock.lastCall![0]}`).all()).toMatchObject([
      { detail: expect.stringMatching(/^SEARCH .* USING INDEX .*\(key>\? AND key<\?\)/) },
    ]);
  });

  it("spares a key that is written after the sweep has found it", async () => {
    const backend = sqliteBackend(open());
    setClock(NOW);
    await backend.set("a", VALUE, { ttlMs: 1 });
    setClock(NOW + 1);
    // The sweep reads its first page before it yields.
    const [count] = await Promise.all([backend.sweep(), backend.set("a", VALUE)]);
    expect([count, await backend.get("a")]).toEqual([0, VALUE]);
  });

  it("lets eight processes make the table at once", async () => {
    const file = join(scratch(), "race.db");
    await expectRaceWon(await race(betterSqlitePath(), file), (table) =>
      sqliteBackend(open(file), { table }),
    );
  });

  it("fails while the file is locked, and works afterwards", async () => {
    const file = join(scratch(), "locked.db");
    const other = open(file).exec("BEGIN EXCLUSIVE");
    const store = createStore({ backend: sqliteBackend(open(file, { timeout: 1 })) });
    await expect(store.get("a")).rejects.toMatchObject({
      code: "backend_failed",
      cause: { code: "SQLITE_BUSY" },
    });
    other.exec("COMMIT");
    await store.set("a", 1);
    expect(await store.get("a")).toBe(1);
  });

  it("refuses a UTF-16 database, whose keys sort differently", async () => {
    const backend = sqliteBackend(open().exec("PRAGMA encoding = 'UTF-16le'"));
    await expect(backend.get("a")).rejects.toMatchObject({ code: "unsupported" });
  });
});
