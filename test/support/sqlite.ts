import { createRequire } from "node:module";
import { packagePath } from "../../scripts/servers/definitions/better-sqlite3.js";

/** The folder of the better-sqlite3 package, once `node scripts/servers.js install` has built it. */
export const betterSqlitePath = (): string => packagePath;

export function openSqlite(file: string, options?: object) {
  const Database = createRequire(import.meta.url)(betterSqlitePath());
  return new Database(file, options);
}
