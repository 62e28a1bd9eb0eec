import { warnOfUnknownOptions } from "../../../support/options.js";
import { StoreError } from "../../contract/errors.js";
import { sqlBackend } from "./backend.js";
import { DEFAULT_LIMITS, type Row, type SqlBackend, type SqlOptions } from "./driver.js";

interface SqliteStatement {
  get(...parameters: unknown[]): unknown;
  all(...parameters: unknown[]): unknown[];
  run(...parameters: unknown[]): { changes: number | bigint };
}

interface SqliteDatabase {
  prepare(sql: string): SqliteStatement;
  exec(sql: string): unknown;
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
        db.exec(
          `CREATE TABLE IF NOT EXISTS ${table} ("key" TEXT NOT NULL PRIMARY KEY, value BLOB NOT NULL, expires_at INTEGER)`,
        );
        return DEFAULT_LIMITS;
      },
      prepare(sql) {
        const statement: SqliteStatement & { setReturnArrays?(enabled: boolean): void } = db.prepare(sql);
        // Columns are read by name, whatever `returnArrays` a node:sqlite database was opened with.
        statement.setReturnArrays?.(false);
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
