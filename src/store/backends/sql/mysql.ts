import { warnOfUnknownOptions } from "../../../support/options.js";
import { refuseOldPeer } from "../../contract/old-peer.js";
import { sqlBackend } from "./backend.js";
import { asBuffer, codeOf, retryConflicts, surviveDisconnects } from "./driver.js";
import type { Row, SqlBackend, SqlOptions } from "./driver.js";
import { MAX_KEY_BYTES, NO_SUCH_TABLE, openTable } from "./mysql-table.js";

interface PromiseClient {
  query(options: { sql: string }, values?: unknown): Promise<[unknown, unknown]>;
  execute(options: { sql: string }, values?: unknown): Promise<[unknown, unknown]>;
}

interface RowSettings {
  rowsAsArray?: unknown;
  nestTables?: unknown;
  typeCast?: unknown;
}

interface CallbackClient {
  promise(): PromiseClient;
}

const PLAIN_ROWS = {
  rowsAsArray: false,
  nestTables: false,
  // Only a function takes the place of the client's own.
  typeCast: (_field: unknown, next: () => unknown) => next(),
};

/** Parameters are bytes, numbers or null, so nothing needs escaping that could depend on the SQL mode. */
function withLiterals(sql: string, values: unknown[]): string {
  let next = 0;
  return sql.replaceAll("?", () => {
    const value = asBuffer(values[next++]) as Buffer | number | null;
    return Buffer.isBuffer(value)
      ? `X'${value.toString("hex")}'`
      : String(value === null ? "NULL" : Number(value));
  });
}

/**
 * Keeps entries in a MySQL or MariaDB table, made on first use. It takes a mysql2 pool or connection,
 * with promises or callbacks, and never closes it. Only a pool reconnects after an outage.
 *
 * @example
 * ```ts no-run
 * import { mysqlBackend } from "keyschema/backends/mysql";
 * import { createStore } from "keyschema/store";
 * import { createPool } from "mysql2/promise";
 *
 * const store = createStore({ backend: mysqlBackend(createPool("mysql://app@localhost/app")) });
 * await store.set("greeting", "hello", { ttl: "10m" });
 * ```
 */
export function mysqlBackend(client: PromiseClient | CallbackClient, options?: SqlOptions): SqlBackend {
  if (typeof (client as Partial<PromiseClient> | undefined)?.execute !== "function")
    throw new TypeError("mysqlBackend takes a mysql2 pool or connection");
  // Only a client with callbacks has one of these.
  if (("_commands" in client || "_allConnections" in client) && !("promise" in client))
    refuseOldPeer("mysql2", "1.6.1");
  warnOfUnknownOptions("mysqlBackend", options, ["table"]);
  surviveDisconnects(client);
  const db = "promise" in client ? client.promise() : client;
  const isPool = "getConnection" in db;
  const { pool, config } = db as {
    pool?: { config?: { connectionConfig?: RowSettings } };
    config?: RowSettings;
  };
  const settings = isPool ? pool?.config?.connectionConfig : config;
  const hasPlainRows =
    !!settings && !settings.rowsAsArray && !settings.nestTables && settings.typeCast === true;

  async function send(method: "query" | "execute", sql: string, values: unknown[] = []): Promise<unknown> {
    // The shape of a row must not depend on the client's settings, but options slow mysql2 down.
    const request = hasPlainRows ? sql : { sql, ...PLAIN_ROWS };
    return (await db[method](request as { sql: string }, values.map(asBuffer)))[0];
  }

  return sqlBackend(
    {
      name: "MySQL",
      quote: "`",
      maxKeyBytes: MAX_KEY_BYTES,
      // Text collations ignore case or trailing spaces.
      binaryKeys: true,
      onConflict: "ON DUPLICATE KEY UPDATE value = VALUES(value), expires_at = VALUES(expires_at)",
      open: (table) => openTable((sql) => send("query", sql), table),
      isMissingTable: (error) => codeOf(error) === NO_SUCH_TABLE,
      prepare(sql, isBatch) {
        // Preparing every size of batch would use up the server's quota of statements. The values of a
        // batch are written in here, since the client's `queryFormat` may not know `?`.
        const run = (values: unknown[]): Promise<unknown> =>
          isBatch ? send("query", withLiterals(sql, values)) : send("execute", sql, values);
        return {
          first: async (values) => ((await run(values)) as Row[])[0],
          all: (values) => run(values) as Promise<Row[]>,
          async run(values) {
            // On one connection, a deadlock may have undone a transaction of the user's.
            const result = await retryConflicts(() => run(values), isPool ? ["ER_LOCK_DEADLOCK"] : []);
            return (result as { affectedRows: number }).affectedRows;
          },
        };
      },
    },
    options,
  );
}
