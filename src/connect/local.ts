import { access, constants } from "node:fs/promises";
import { fileBackend } from "../store/backends/file/index.js";
import { levelBackend } from "../store/backends/level.js";
import { memoryBackend } from "../store/backends/memory/index.js";
import { sqliteBackend } from "../store/backends/sql/sqlite.js";
import type { Backend } from "../store/contract/backend.js";
import { localPath, refuseUrl } from "./address.js";
import { missingPackage, optionalImport, type Own, requiredImport } from "./clients.js";

type SqliteClass = new (
  path: string,
) => Parameters<typeof sqliteBackend>[0] & { exec(sql: string): unknown; close(): unknown };

export function openMemory(url: string): Backend {
  if (!/^memory:(\/\/)?$/i.test(url)) refuseUrl("memory: takes nothing after it");
  return memoryBackend();
}

const CANNOT_WRITE = ["ENOSPC", "EDQUOT", "EFBIG", "EROFS", "EACCES", "EPERM"];

/** A folder that is full or read-only still opens, so that it can be read, and emptied if it is full. */
export function openFile(url: string): Backend {
  const dir = localPath(url);
  const backend = fileBackend({ dir });
  let isOpen = false;
  return {
    ...backend,
    // The first check is the one that `connect` makes. Later ones are the user's, and still need a write.
    async health(options) {
      if (isOpen) return backend.health(options);
      isOpen = true;
      await backend.health(options).catch(async (error: NodeJS.ErrnoException) => {
        if (!CANNOT_WRITE.includes(error.code ?? "")) throw error;
        await access(dir, constants.R_OK | constants.X_OK).catch(() => Promise.reject(error));
      });
    },
  };
}

export async function openLevel(url: string, own: Own): Promise<Backend> {
  const path = localPath(url);
  const { ClassicLevel } = await requiredImport("classic-level");
  const db = new ClassicLevel(path);
  own(() => db.close());
  await db.open();
  return levelBackend(db);
}

export async function openSqlite(url: string, own: Own): Promise<Backend> {
  const path = localPath(url);
  const load = (name: "better-sqlite3" | "node:sqlite") =>
    optionalImport(name) as Promise<Record<string, SqliteClass> | undefined>;
  const Database =
    (await load("better-sqlite3"))?.default ??
    (await load("node:sqlite"))?.DatabaseSync ??
    missingPackage("better-sqlite3", ", or Node 22.13 or later");
  const db = new Database(path);
  own(() => db.close());
  // Waits for another process's write, which node:sqlite does not do by default.
  db.exec("PRAGMA busy_timeout = 5000");
  return sqliteBackend(db);
}
