import { warnOfUnknownOptions } from "../../../support/options.js";
import { sqlBackend } from "./backend.js";
import { asBuffer, codeOf, retryConflicts, surviveDisconnects } from "./driver.js";
import type { Row, SqlBackend, SqlOptions, Statement } from "./driver.js";
import { openTable, type RunQuery } from "./postgres-table.js";

interface PostgresClient {
  query(text: string, values?: unknown[]): Promise<{ rows: unknown[]; rowCount: number | null }>;
}

interface PostgresOptions extends SqlOptions {
  /** The schema of the table, which must exist. Without it, the connection's `search_path` is searched. */
  schema?: string | undefined;
}

const SERIALIZATION_FAILURE = "40001";
const DEADLOCK = "40P01";
const IN_FAILED_TRANSACTION = "25P02";
const UNDEFINED_TABLE = "42P01";
const MAX_NAME_BYTES = 63;

function onPool(pool: PostgresClient): RunQuery {
  return (text, values) => retryConflicts(() => pool.query(text, values), [SERIALIZATION_FAILURE, DEADLOCK]);
}

function onClient(client: PostgresClient): RunQuery {
  // Inside a transaction of the user's the server refuses the retry, and the conflict is theirs to handle.
  async function run(text: string, values?: unknown[]): ReturnType<RunQuery> {
    const send = (): ReturnType<RunQuery> => client.query(text, values);
    try {
      return await send();
    } catch (conflict) {
      if (codeOf(conflict) !== SERIALIZATION_FAILURE) throw conflict;
      return retryConflicts(send, [SERIALIZATION_FAILURE]).catch((error: unknown) => {
        throw codeOf(error) === IN_FAILED_TRANSACTION ? conflict : error;
      });
    }
  }

  // pg has deprecated giving a `Client` a query while it has another. A retry keeps its turn, so that it
  // cannot slip past a ROLLBACK.
  let last: Promise<unknown> = Promise.resolve();
  return (text, values) => {
    const result = last.then(() => run(text, values));
    last = result.catch(() => {});
    return result;
  };
}

function quoteSchema(schema: unknown): string {
  if (
    typeof schema !== "string" ||
    !schema ||
    schema.includes("\0") ||
    Buffer.byteLength(schema) > MAX_NAME_BYTES
  )
    throw new TypeError(`A schema name is 1 to 63 bytes without NUL, not ${JSON.stringify(schema)}`);
  return `"${schema.replaceAll('"', '""')}"`;
}

// Inside an array, older versions of pg take no other kind of bytes.
const toParameter = (value: unknown): unknown => (Array.isArray(value) ? value.map(asBuffer) : value);

function toRow(row: unknown): Row {
  const { hex } = row as { hex?: string };
  return (hex === undefined ? row : { key: (row as Row).key, value: Buffer.from(hex, "hex") }) as Row;
}

function prepare(query: RunQuery, sql: string): Statement {
  let count = 0;
  // A quoted name may hold a `?` of its own.
  const text = sql.replace(/"[^"]*"|\?/g, (token) => (token === "?" ? `$${++count}` : token));
  const all = async (values: unknown[]): Promise<Row[]> => (await query(text, values)).rows.map(toRow);
  return {
    first: async (values) => (await all(values))[0],
    all,
    run: async (values) => (await query(text, values.map(toParameter))).rowCount ?? 0,
  };
}

/**
 * Keeps entries in a PostgreSQL table, made on first use. It takes a pg `Pool` or a connected
 * `Client`, and never closes it. Only a pool reconnects after an outage.
 *
 * @example
 * ```ts no-run
 * import { postgresBackend } from "keyschema/backends/postgres";
 * import { createStore } from "keyschema/store";
 * import { Pool } from "pg";
 *
 * const store = createStore({ backend: postgresBackend(new Pool(), { table: "cache" }) });
 * await store.set("greeting", "hello", { ttl: "10m" });
 * ```
 */
export function postgresBackend(client: PostgresClient, options?: PostgresOptions): SqlBackend {
  if (typeof client?.query !== "function") throw new TypeError("postgresBackend takes a pg Pool or Client");
  warnOfUnknownOptions("postgresBackend", options, ["table", "schema"]);
  surviveDisconnects(client);
  const isPool = "totalCount" in client;
  const query = isPool ? onPool(client) : onClient(client);

  return sqlBackend(
    {
      name: "PostgreSQL",
      quote: '"',
      schema: options?.schema === undefined ? undefined : quoteSchema(options.schema),
      // A B-tree entry holds 2,704 bytes, 12 of them headers. Longer keys fit only if they compress.
      maxKeyBytes: 2692,
      arrays: true,
      // As text, which is how bytea travels anyway, so that the client's parser for bytea does not matter.
      valueColumn: "encode(value, 'hex') AS hex",
      failuresEndTransactions: !isPool,
      open: (table) => openTable(query, table),
      isMissingTable: (error) => codeOf(error) === UNDEFINED_TABLE,
      prepare: (sql) => prepare(query, sql),
    },
    options,
  );
}
