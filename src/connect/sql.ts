import { mysqlBackend } from "../store/backends/sql/mysql.js";
import { postgresBackend } from "../store/backends/sql/postgres.js";
import type { Backend } from "../store/contract/backend.js";
import { refuseOldPeer } from "../store/contract/old-peer.js";
import { parseAddress, refuseUrl, serverAddress } from "./address.js";
import { CONNECT_TIMEOUT_MS, ignore, type Own, requiredImport } from "./clients.js";

export async function openPostgres(text: string, own: Own): Promise<Backend> {
  const { url } = parseAddress(text);
  const { default: pg } = await requiredImport("pg");
  // Until 8.0.3 it goes by a socket's `readyState`, and so waits for ever on Node 14 and later.
  const { prototype } = Object(pg.Connection) as { prototype?: { connect?: () => void } };
  if (String(prototype?.connect).includes("stream.readyState === 'open'")) refuseOldPeer("pg", "8.0.3");
  const pool = new pg.Pool({ connectionString: url.href, connectionTimeoutMillis: CONNECT_TIMEOUT_MS });
  own(() => pool.end());
  return postgresBackend(pool.on("error", ignore));
}

export async function openMysql(text: string, own: Own): Promise<Backend> {
  const { url, path } = serverAddress(text, 3306);
  if (!path) refuseUrl("it needs a database, as in mysql://localhost/app");
  const { default: mysql } = await requiredImport("mysql2");
  const pool = mysql.createPool(url.href);
  own(() => pool.end());
  return mysqlBackend(pool);
}
