import { warnOfUnknownOptions } from "../../../support/options.js";
import { StoreError } from "../../contract/errors.js";
import { sqlBackend } from "./backend.js";
import { DEFAULT_LIMITS, retryDeadlocks, surviveDisconnects } from "./driver.js";
import type { Row, SqlBackend, SqlOptions } from "./driver.js";

type RunQuery = PostgresClient["query"];

interface PostgresClient {
  query(text: string, values?: unknown[]): Promise<{ rows: unknown[]; rowCount: number | null }>;
}

// Any fixed number would do: this is "keyschem" in ASCII.
const CREATION_LOCK = 0x6b6579736368656dn;

/** pg has deprecated giving a `Client` a query while it has another. */
function oneAtATime(client: PostgresClient): RunQuery {
  let last: Promise<unknown> = Promise.resolve();
  return (text, values) => {
    const result = last.then(() => client.query(text, values));
    last = result.catch(() => {});
    return result;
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
export function postgresBackend(client: PostgresClient, options?: SqlOptions): SqlBackend {
  if (typeof client?.query !== "function") throw new TypeError("postgresBackend takes a pg Pool or Client");
  warnOfUnknownOptions("postgresBackend", options, ["table"]);
  surviveDisconnects(client);
  const isPool = "totalCount" in client;
  const query: RunQuery = isPool ? (text, values) => client.query(text, values) : oneAtATime(client);

  return sqlBackend(
    {
      name: "PostgreSQL",
      quote: '"',
      // A B-tree entry holds 2,704 bytes, 12 of them headers. Longer keys fit only if they compress.
      maxKeyBytes: 2692,
      arrays: true,
      async open(table) {
        const { rows } = await query(
          "SELECT to_regclass($1)::text AS found, current_setting('server_encoding') AS encoding",
          [table],
        );
        const { found, encoding } = rows[0] as { found: string | null; encoding: string };
        if (encoding !== "UTF8" && encoding !== "SQL_ASCII")
          throw new StoreError("unsupported", `The PostgreSQL database must be in UTF8, not ${encoding}`);
        // IF NOT EXISTS alone needs the right to create, and fails when sessions race.
        if (!found) {
          await query(
            `SELECT pg_advisory_xact_lock(${CREATION_LOCK}); CREATE TABLE IF NOT EXISTS ${table} ` +
              `("key" text COLLATE "C" PRIMARY KEY, value bytea NOT NULL, expires_at bigint)`,
          );
        }
        return DEFAULT_LIMITS;
      },
      prepare(sql) {
        let count = 0;
        const text = sql.replaceAll("?", () => `$${++count}`);
        return {
          first: async (values) => (await query(text, values)).rows[0] as Row | undefined,
          all: async (values) => (await query(text, values)).rows as Row[],
          async run(values) {
            const write = (): ReturnType<RunQuery> => query(text, values);
            return (await (isPool ? retryDeadlocks(write, "40P01") : write())).rowCount ?? 0;
          },
        };
      },
    },
    options,
  );
}
