import pg from "pg";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { postgresBackend } from "../../../../src/store/backends/sql/postgres.js";
import { createStore } from "../../../../src/store/index.js";
import { listed } from "../../../../src/store/testing/assertions.js";
import { testBackend } from "../../../../src/store/testing/index.js";
import { testOutage } from "../../../support/outage.js";
import { describeServer } from "../../../support/servers.js";
import { expectRaceWon, NOW, numbered, race, testSql, VALUE, writeGolden } from "./sql-checks.js";

it("refuses what is not a client", () => {
  for (const db of [undefined, "url", {}])
    expect(() => postgresBackend(db as never)).toThrow(/^postgresBackend takes/);
});

describeServer("postgres", "postgresBackend", (server) => {
  let pool: pg.Pool;
  beforeAll(async () => {
    pool = new pg.Pool({ connectionString: server.url });
    await pool.query("CREATE DATABASE icu TEMPLATE template0 LOCALE_PROVIDER icu ICU_LOCALE 'en-US'");
  });
  afterAll(() => pool.end());
  const open = (table: string) => postgresBackend(pool, { table });

  async function connect(database: string, user = "postgres") {
    const client = new pg.Client({ host: "127.0.0.1", port: server.port, user, database });
    await client.connect();
    onTestFinished(() => client.end());
    return client;
  }

  testBackend("a pool, C collation", () => postgresBackend(pool), { describe, it });
  testBackend("a client, ICU collation", async () => postgresBackend(await connect("icu")), { describe, it });
  testSql(open, { maxKeyBytes: 2692, maxValueBytes: 64 * 2 ** 20, holdsNul: false });

  it("stores the documented layout", async () => {
    await writeGolden(open("golden"));
    expect((await pool.query("SELECT * FROM golden ORDER BY key")).rows).toEqual([
      { key: "a:é", value: VALUE, expires_at: `${NOW + 1500}` },
      { key: "b", value: Buffer.alloc(0), expires_at: null },
    ]);
  });

  it.each(["postgres", "icu"])("lists through the index in the database %s", async (database) => {
    const client = await connect(database);
    const backend = postgresBackend(client, { table: "planned" });
    await backend.setMany(numbered("user:", 5000));
    await client.query("ANALYZE planned");
    const query = vi.spyOn(client, "query");
    expect(await listed(backend, "user:123")).toHaveLength(11);
    const [sql, values] = query.mock.lastCall as unknown as [string, unknown[]];
    const { rows } = await client.query(`EXPLAIN ${sql}`, values);
    expect(JSON.stringify(rows)).toMatch(
      /planned_pkey.*Index Cond: \(\(key >= 'user:123'.* AND \(key < 'user:124'/,
    );
  });

  it("lets eight processes make the table at once", async () => {
    await expectRaceWon(await race("pg", server.url), open);
  });

  it("needs no right to create once the table exists", async () => {
    await open("granted").set("a", VALUE);
    await pool.query("CREATE USER reader; GRANT SELECT ON granted TO reader");
    expect(await postgresBackend(await connect("postgres", "reader"), { table: "granted" }).get("a")).toEqual(
      VALUE,
    );
  });

  it("refuses a database that cannot hold every key", async () => {
    await pool.query("CREATE DATABASE latin TEMPLATE template0 ENCODING 'LATIN1'");
    await expect(postgresBackend(await connect("latin")).get("a")).rejects.toMatchObject({
      code: "unsupported",
    });
  });

  it("retries a deadlock on a pool, but not on a client, which may be in a transaction", async () => {
    const client = await connect("postgres");
    const deadlock = Object.assign(new Error("deadlock detected"), { code: "40P01" });
    const outcomes = [];
    for (const db of [pool, client]) {
      const backend = postgresBackend(db, { table: "deadlock" });
      await backend.health();
      const query = vi.spyOn(db, "query").mockRejectedValueOnce(deadlock);
      outcomes.push(await backend.set("a", VALUE).catch((error) => error));
      query.mockRestore();
    }
    expect(outcomes).toEqual([undefined, deadlock]);
  });

  it("survives the loss of an idle client's connection", async () => {
    const client = await connect("postgres");
    const store = createStore({ backend: postgresBackend(client) });
    const { rows } = await client.query("SELECT pg_backend_pid() AS pid");
    const ended = new Promise((resolve) => client.once("end", resolve));
    await pool.query("SELECT pg_terminate_backend($1)", [rows[0].pid]);
    await ended;
    await expect(store.get("a")).rejects.toMatchObject({ code: "backend_failed" });
  });

  testOutage(server, () => createStore({ backend: open("outage") }));
});
