import { warnOfUnknownOptions } from "../../../support/options.js";
import { reasonOf } from "../../../support/reason.js";
import { StoreError } from "../../contract/errors.js";
import { refuseOldPeer } from "../../contract/old-peer.js";
import { sqlBackend } from "./backend.js";
import { DEFAULT_LIMITS, refuseKeyColumn, type Row, type SqlBackend, type SqlOptions } from "./driver.js";

interface SqliteStatement {
  get(...parameters: unknown[]): unknown;
  all(...parameters: unknown[]): unknown[];
  run(...parameters: unknown[]): { changes: number | bigint };
}

interface SqliteDatabase {
  prepare(sql: string): SqliteStatement;
  exec(sql: string): unknown;
}

function prepare(db: SqliteDatabase, sql: string): SqliteStatement {
  const statement: SqliteStatement & { setReturnArrays?(enabled: boolean): void } = db.prepare(sql);
  // Columns are read by name, whatever `returnArrays` a node:sqlite database was opened with.
  statement.setReturnArrays?.(false);
  return statement;
}

/** A table that was made by hand may ignore case, or turn the key "01" into the number 1. */
function checkKeyColumn(db: SqliteDatabase, table: string): void {
  const columns = prepare(db, `PRAGMA table_info(${table})`).all() as { name: string; type: string }[];
  const type = columns.find(({ name }) => name === "key")?.type ?? "";
  const wanted = "TEXT, with no COLLATE";
  if (/INT/i.test(type) || !/^$|^ANY$|CHAR|CLOB|TEXT|BLOB/i.test(type)) refuseKeyColumn(table, type, wanted);
  // The union drops the samples that the column's collation takes for another.
  const samples = `SELECT "key" FROM ${table} WHERE 0 UNION VALUES ('a'), ('A'), ('a ')`;
  if (db.prepare(samples).all().length < 3)
    refuseKeyColumn(table, "in a collation that ignores case or spaces", wanted);
}

/**
 * Keeps entries in a SQLite table, made on first use. It takes a better-sqlite3 or `node:sqlite`
 * database and never closes it. A database with no busy timeout is given one of five seconds.
 *
 * @example
 * ```ts no-run
 * import Database from "better-sqlite3";
 * import { sqliteBackend } from "keyschema/backends/sqlite";
 * import { createStore } from "keyschema/store";
 *
 * const store = createStore({ backend: sqliteBackend(new Database("cache.db")) });
 * await store.set("greeting", "hello", { ttl: "10m" });
 * ```
 */
export function sqliteBackend(db: SqliteDatabase, options?: SqlOptions): SqlBackend {
  if (typeof db?.prepare !== "function" || typeof db.exec !== "function")
    throw new TypeError("sqliteBackend takes a better-sqlite3 or node:sqlite database");
  warnOfUnknownOptions("sqliteBackend", options, ["table"]);
  const pragma = (name: string): unknown => Object.values(db.prepare(`PRAGMA ${name}`).get() as object)[0];

  return sqlBackend(
    {
      name: "SQLite",
      quote: '"',
      maxKeyBytes: 2 ** 20,
      // node:sqlite can bind an empty array as NULL.
      valueParameter: "coalesce(?, x'')",
      open(table) {
        // node:sqlite has none by default, and would fail whenever another process held the file.
        if (!Number(pragma("busy_timeout"))) db.exec("PRAGMA busy_timeout = 5000");
        if (pragma("encoding") !== "UTF-8")
          throw new StoreError("unsupported", "The SQLite database must be encoded in UTF-8");
        // The first with ON CONFLICT is SQLite 3.24. node:sqlite has never had an older one.
        const { version } = prepare(db, "SELECT sqlite_version() AS version").get() as { version: string };
        if (version.localeCompare("3.24", "en", { numeric: true }) < 0)
          refuseOldPeer("better-sqlite3", "5.0");
        db.exec(
          `CREATE TABLE IF NOT EXISTS ${table} ("key" TEXT NOT NULL PRIMARY KEY, value BLOB NOT NULL, expires_at INTEGER)`,
        );
        checkKeyColumn(db, table);
        return DEFAULT_LIMITS;
      },
      isMissingTable: (error) => reasonOf(error).startsWith("no such table"),
      prepare(sql) {
        const statement = prepare(db, sql);
        return {
          first: (parameters) => statement.get(...parameters) as Row | undefined,
          all: (parameters) => statement.all(...parameters) as Row[],
          run: (parameters) => Number(statement.run(...parameters).changes),
        };
      },
    },
    options,
  );
}
