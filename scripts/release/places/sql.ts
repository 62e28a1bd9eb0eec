import { createConnection } from "mysql2/promise";
import pg from "pg";
import { openSqlite } from "../../../test/support/sqlite.js";
import { lender, sortedBy, toBytes, toText, type Location, type Place } from "./place.js";

type Row = Record<string, unknown>;
type Query = (sql: string, values?: unknown[]) => Promise<Row[]>;
type SqlPlace = Place<{ table: string; row: Row }, string>;

interface Dialect {
  open(): Promise<{ query: Query; close(): unknown }>;
  /** Selects each table's `name`. */
  tables: string;
  /** The statement that makes a table as it is now. */
  definitionOf(table: string, query: Query): Promise<unknown>;
  placeholder(index: number): string;
}

const dumped = (cell: unknown) => (cell instanceof Uint8Array ? { bytes: toText(cell) } : cell);
const restored = (cell: unknown) =>
  cell instanceof Object && "bytes" in cell ? toBytes(String(cell.bytes)) : cell;

function sqlPlace(address: string, dialect: Dialect): SqlPlace {
  const using = lender(dialect.open, (client) => client.close());
  const tablesOf = async (query: Query) =>
    (await query(dialect.tables)).map(({ name }) => String(name)).sort();
  return {
    address,
    dump: () =>
      using(async ({ query }) => {
        const definitions = [];
        const entries = [];
        for (const table of await tablesOf(query)) {
          definitions.push(String(await dialect.definitionOf(table, query)));
          for (const row of await query(`SELECT * FROM "${table}"`)) {
            entries.push({
              table,
              row: Object.fromEntries(Object.entries(row).map(([name, cell]) => [name, dumped(cell)])),
            });
          }
        }
        return { definitions, entries: sortedBy(entries, JSON.stringify) };
      }),
    restore: ({ definitions = [], entries }) =>
      using(async ({ query }) => {
        for (const definition of definitions) await query(definition);
        for (const { table, row } of entries) {
          const columns = Object.keys(row).map((name) => `"${name}"`);
          const placeholders = columns.map((_, index) => dialect.placeholder(index));
          await query(
            `INSERT INTO "${table}" (${columns}) VALUES (${placeholders})`,
            Object.values(row).map(restored),
          );
        }
      }),
    clear: () =>
      using(async ({ query }) => {
        for (const table of await tablesOf(query)) await query(`DROP TABLE "${table}"`);
      }),
  };
}

export const sqlite = ({ url }: Location): SqlPlace =>
  sqlPlace(url, {
    async open() {
      const db = openSqlite(url.slice("sqlite:".length));
      const query: Query = async (sql, values = []) => {
        const statement = db.prepare(sql);
        if (statement.reader) return statement.all(values);
        statement.run(values);
        return [];
      };
      return { query, close: () => db.close() };
    },
    tables: "SELECT name FROM sqlite_master WHERE type = 'table'",
    definitionOf: async (table, query) =>
      (await query("SELECT sql FROM sqlite_master WHERE name = ?", [table]))[0]!.sql,
    placeholder: () => "?",
  });

export const mysql = ({ url }: Location): SqlPlace =>
  sqlPlace(url, {
    async open() {
      const client = await createConnection(url);
      await client.query("SET sql_mode = 'ANSI_QUOTES,STRICT_ALL_TABLES'");
      return {
        query: async (sql, values) => (await client.query(sql, values))[0] as Row[],
        close: () => client.end(),
      };
    },
    tables: "SELECT table_name AS name FROM information_schema.tables WHERE table_schema = DATABASE()",
    definitionOf: async (table, query) => (await query(`SHOW CREATE TABLE "${table}"`))[0]!["Create Table"],
    placeholder: () => "?",
  });

// PostgreSQL has no statement that prints a table's definition.
const POSTGRES_COLUMNS = `
  SELECT concat_ws(' ', quote_ident(attname), format_type(atttypid, atttypmod),
    'COLLATE ' || nullif(attcollation, 0)::regcollation, CASE WHEN attnotnull THEN 'NOT NULL' END) AS part
  FROM pg_attribute WHERE attrelid = quote_ident($1)::regclass AND attnum > 0 ORDER BY attnum`;
const POSTGRES_CONSTRAINTS = `
  SELECT pg_get_constraintdef(oid) AS part FROM pg_constraint WHERE conrelid = quote_ident($1)::regclass`;

export const postgres = ({ url }: Location): SqlPlace =>
  sqlPlace(url, {
    async open() {
      const client = new pg.Client(url);
      await client.connect();
      return {
        query: async (sql, values) => (await client.query(sql, values)).rows,
        close: () => client.end(),
      };
    },
    tables: "SELECT tablename AS name FROM pg_tables WHERE schemaname = 'public'",
    async definitionOf(table, query) {
      const parts = [
        ...(await query(POSTGRES_COLUMNS, [table])),
        ...(await query(POSTGRES_CONSTRAINTS, [table])),
      ];
      return `CREATE TABLE "${table}" (${parts.map(({ part }) => part).join(", ")})`;
    },
    placeholder: (index) => `$${index + 1}`,
  });
