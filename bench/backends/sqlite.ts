import { sqliteBackend } from "../../src/store/backends/sql/sqlite.js";
import { openSqlite } from "../../test/support/sqlite.js";

type Entries = [string, Uint8Array][];

export default {
  server: "better-sqlite3",
  async open({ url }: { url: string }) {
    const db = openSqlite(url.slice("sqlite:".length));
    db.pragma("journal_mode = WAL");
    db.exec("CREATE TABLE bare (key TEXT PRIMARY KEY, value BLOB NOT NULL)");
    const select = db.prepare("SELECT value FROM bare WHERE key = ?");
    const upsert = db.prepare(
      "INSERT INTO bare VALUES (?, ?) ON CONFLICT (key) DO UPDATE SET value = excluded.value",
    );
    const upsertAll = db.transaction((entries: Entries) => {
      for (const [key, value] of entries) upsert.run(key, value);
    });
    const selectAll = db.transaction((keys: string[]) => keys.map((key) => select.get(key)?.value));
    return {
      backend: sqliteBackend(db),
      bare: {
        get: async (key: string) => select.get(key)?.value,
        set: async (key: string, value: Uint8Array) => upsert.run(key, value),
        getMany: async (keys: string[]) => selectAll(keys),
        setMany: async (entries: Entries) => upsertAll(entries),
      },
      close: () => db.close(),
    };
  },
};
