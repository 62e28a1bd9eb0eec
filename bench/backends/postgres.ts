import pg from "pg";
import { postgresBackend } from "../../src/store/backends/sql/postgres.js";

const OVERWRITE = "ON CONFLICT (key) DO UPDATE SET value = excluded.value";

export default {
  server: "postgres",
  async open({ url }: { url: string }) {
    const pool = new pg.Pool({ connectionString: url });
    await pool.query("CREATE TABLE bare (key text PRIMARY KEY, value bytea NOT NULL)");
    return {
      backend: postgresBackend(pool),
      bare: {
        get: async (key: string) =>
          (await pool.query("SELECT value FROM bare WHERE key = $1", [key])).rows[0]?.value,
        set: (key: string, value: Uint8Array) =>
          pool.query(`INSERT INTO bare VALUES ($1, $2) ${OVERWRITE}`, [key, value]),
        async getMany(keys: string[]) {
          const { rows } = await pool.query("SELECT key, value FROM bare WHERE key = ANY ($1)", [keys]);
          const found = new Map(rows.map(({ key, value }) => [key, value]));
          return keys.map((key) => found.get(key));
        },
        setMany: (entries: [string, Uint8Array][]) =>
          pool.query(`INSERT INTO bare SELECT * FROM unnest($1::text[], $2::bytea[]) ${OVERWRITE}`, [
            entries.map(([key]) => key),
            entries.map(([, value]) => value),
          ]),
      },
      close: () => pool.end(),
    };
  },
};
