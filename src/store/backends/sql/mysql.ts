import { warnOfUnknownOptions } from "../../../support/options.js";
import { sqlBackend } from "./backend.js";
import { DEFAULT_LIMITS, retryDeadlocks, surviveDisconnects } from "./driver.js";
import type { Row, SqlBackend, SqlOptions } from "./driver.js";

interface PromiseClient {
  query(options: { sql: string }, values?: unknown): Promise<[unknown, unknown]>;
  execute(options: { sql: string }, values?: unknown): Promise<[unknown, unknown]>;
}

interface RowSettings {
  rowsAsArray?: unknown;
  nestTables?: unknown;
}

interface CallbackClient {
  promise(): PromiseClient;
}

// The longest that InnoDB indexes.
const MAX_KEY_BYTES = 3072;
// A packet also holds the key and the statement.
const PACKET_RESERVE_BYTES = 4096;

// The one kind of bytes that every version of mysql2 sends as they are.
const toBuffer = (value: unknown): unknown =>
  value instanceof Uint8Array && !Buffer.isBuffer(value)
    ? Buffer.from(value.buffer, value.byteOffset, value.length)
    : value;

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
  warnOfUnknownOptions("mysqlBackend", options, ["table"]);
  surviveDisconnects(client);
  const db = "promise" in client ? client.promise() : client;
  const isPool = "getConnection" in db;
  const { pool, config } = db as {
    pool?: { config?: { connectionConfig?: RowSettings } };
    config?: RowSettings;
  };
  const settings = isPool ? pool?.config?.connectionConfig : config;
  const hasPlainRows = !!settings && !settings.rowsAsArray && !settings.nestTables;

  async function send(method: "query" | "execute", sql: string, values: unknown[] = []): Promise<unknown> {
    // The shape of a row must not depend on the client's settings, but options slow mysql2 down.
    const request = hasPlainRows ? sql : { sql, rowsAsArray: false, nestTables: false };
    return (await db[method](request as { sql: string }, values.map(toBuffer)))[0];
  }

  return sqlBackend(
    {
      name: "MySQL",
      quote: "`",
      maxKeyBytes: MAX_KEY_BYTES,
      // Text collations ignore case or trailing spaces.
      binaryKeys: true,
      onConflict: "ON DUPLICATE KEY UPDATE value = VALUES(value), expires_at = VALUES(expires_at)",
      async open(table) {
        // IF NOT EXISTS alone needs the right to create.
        await send("query", `SELECT 1 FROM ${table} LIMIT 0`).catch((error: { code?: string }) => {
          if (error.code !== "ER_NO_SUCH_TABLE") throw error;
          return send(
            "query",
            `CREATE TABLE IF NOT EXISTS ${table} (\`key\` VARBINARY(${MAX_KEY_BYTES}) PRIMARY KEY, ` +
              "value LONGBLOB NOT NULL, expires_at BIGINT) ENGINE = InnoDB ROW_FORMAT = DYNAMIC",
          );
        });
        // The server answers a larger packet by dropping the connection.
        const [{ packet }] = (await send("query", "SELECT @@max_allowed_packet AS packet")) as [
          { packet: unknown },
        ];
        const room = Number(packet) - PACKET_RESERVE_BYTES;
        return { maxValueBytes: room, maxBatchBytes: Math.min(room / 2, DEFAULT_LIMITS.maxBatchBytes) };
      },
      prepare(sql, isBatch) {
        // Preparing every size of batch would use up the server's quota of statements. `query` sends
        // bytes in hexadecimal, and there is no text parameter whose escaping could depend on the SQL mode.
        const method = isBatch ? "query" : "execute";
        return {
          first: async (values) => ((await send(method, sql, values)) as Row[])[0],
          all: (values) => send(method, sql, values) as Promise<Row[]>,
          async run(values) {
            const write = (): Promise<unknown> => send(method, sql, values);
            const result = await (isPool ? retryDeadlocks(write, "ER_LOCK_DEADLOCK") : write());
            return (result as { affectedRows: number }).affectedRows;
          },
        };
      },
    },
    options,
  );
}
