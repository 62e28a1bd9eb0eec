import pg from "pg";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { postgresBackend } from "../../../../src/store/backends/sql/postgres.js";
import { createStore } from "../../../../src/store/index.js";
import { listed } from "../../../../src/store/testing/assertions.js";
import { testBackend } from "../../../../src/store/testing/index.js";
import { testOutage } from "../../../support/outage.js";
import { describeServer } from "../../../support/servers.js";
import {
  expectRaceWon,
  NOW,
  numbered,
  race,
  testMergingKeys,
  testRollbacks,
  testSql,
  VALUE,
  writeGolden,
} from "./sql-checks.js";

it("does not let a first statement that hangs hold up later calls", async () => {
  const refusal = new Error("the second statement was sent");
  const query = vi
    .fn()
    .mockReturnValueOnce(new Promise(() => {}))
    .mockRejectedValue(refusal);
  const pool = { totalCount: 0, query };
  const store = createStore({ backend: postgresBackend(pool), timeout: "50ms" });
  await expect(store.get("a")).rejects.toThrow("timed out");
  await expect(store.get("a")).rejects.toMatchObject({ cause: refusal });
});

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

  async function session() {
    const client = await connect("icu");
    return {
      run: (sql: string) => client.query(sql),
      open: (table: string) => postgresBackend(client, { table }),
    };
  }
  function poolWith(settings: pg.PoolConfig) {
    const other = new pg.Pool({ connectionString: server.url, ...settings });
    onTestFinished(() => other.end());
    return other;
  }
  testRollbacks(session);

  describe("on a table that was made by hand", () => {
    const COLUMNS = "key %s PRIMARY KEY, value bytea, expires_at bigint";
    const entries = ["a:1", "A:1", "a-1", "ab"].map((key) => [key, VALUE] as const);
    async function made(keyType: string) {
      const { run, open } = await session();
      await run(`DROP TABLE IF EXISTS made; CREATE TABLE made (${COLUMNS.replace("%s", keyType)})`);
      await open("made").setMany(entries);
      return { run, backend: open("made") };
    }
    beforeAll(async () => {
      const icu = new pg.Pool({ host: "127.0.0.1", port: server.port, user: "postgres", database: "icu" });
      await icu.query(`CREATE EXTENSION citext; CREATE DOMAIN cache_key AS text COLLATE "C";
        CREATE COLLATION no_case (provider = icu, locale = 'und-u-ks-level2', deterministic = false)`);
      await icu.end();
    });

    testMergingKeys(session, COLUMNS, ["citext", "char(20)", "bytea", "uuid", "text COLLATE no_case"]);

    it.each(["text", 'varchar COLLATE "und-x-icu"'])(
      "fails only a listing by prefix if the key is %s",
      async (type) => {
        const { run, backend } = await made(type);
        expect(await backend.get("a:1")).toEqual(VALUE);
        expect(await listed(backend, "")).toHaveLength(4);
        const refusal = {
          code: "unsupported",
          message: expect.stringMatching(/cannot list by prefix.*COLLATE "C"/),
        };
        await expect(listed(backend, "a:")).rejects.toMatchObject(refusal);
        await run('ALTER TABLE made ALTER key TYPE text COLLATE "C"');
        expect(await listed(backend, "a:")).toEqual(["a:1"]);
      },
    );

    it.each(['text COLLATE "POSIX"', "varchar(9) COLLATE ucs_basic", "cache_key"])(
      "lists if the key is %s",
      async (type) => {
        expect(await listed((await made(type)).backend, "a:")).toEqual(["a:1"]);
      },
    );

    it("lists in the default collation of a database that sorts by bytes", async () => {
      await pool.query(`CREATE TABLE made (${COLUMNS.replace("%s", "text")})`);
      await open("made").setMany(entries);
      expect(await listed(open("made"), "a:")).toEqual(["a:1"]);
    });

    it("refuses a key whose spaces the server would cut off", async () => {
      const { backend } = await made("varchar(3)");
      await expect(backend.set("a:1 ", Uint8Array.of(1))).rejects.toMatchObject({ code: "invalid_key" });
      expect(await backend.get("a:1")).toEqual(VALUE);
    });
  });

  it("keeps to the schema that it is given, and otherwise follows the search path", async () => {
    await pool.query("CREATE SCHEMA s1");
    await open("shared").set("a", VALUE);
    const tenant = poolWith({ options: "-c search_path=s1,public" });
    expect(await postgresBackend(tenant, { table: "shared" }).get("a")).toEqual(VALUE);
    await postgresBackend(tenant, { table: "shared", schema: "s1" }).set("b", VALUE);
    expect((await pool.query("SELECT key FROM s1.shared")).rows).toEqual([{ key: "b" }]);
    expect(await listed(open("shared"), "")).toEqual(["a"]);
  });

  it("takes any schema's name as text", async () => {
    const schema = `É.x"? $1'; --`;
    const backend = postgresBackend(pool, { schema });
    await expect(backend.health()).rejects.toThrow(`schema "${schema}" does not exist`);
    await pool.query(`CREATE SCHEMA ${pg.escapeIdentifier(schema)}`);
    await backend.setMany(numbered("k", 2));
    expect(await listed(backend, "k")).toEqual(["k0", "k1"]);
    for (const bad of ["", "a\0", "é".repeat(32), 1, null])
      expect(() => postgresBackend(pool, { schema: bad })).toThrow(/^A schema name is/);
  });

  it.each([{ types: { getTypeParser: () => String } }, { binary: true }])(
    "reads bytes from a pool with %o",
    async (settings) => {
      const backend = postgresBackend(poolWith(settings), { table: "settings" });
      await backend.set("é", VALUE);
      expect([await backend.get("é"), ...(await backend.getMany(["é"]))]).toEqual([VALUE, VALUE]);
    },
  );

  it.each(["repeatable read", "serializable"])("takes concurrent writes under %s", async (level) => {
    const options = `-c default_transaction_isolation=${level.replace(" ", "\\ ")}`;
    const client = await connect("postgres");
    await client.query(`SET default_transaction_isolation = '${level}'`);
    const backends = [poolWith({ options }), client].map((db) => postgresBackend(db, { table: "contended" }));
    const writes = backends.flatMap((backend) =>
      Array.from({ length: 15 }, () => [
        backend.set("k0", VALUE),
        backend.setMany(numbered("k", 3)),
        backend.delete("k1"),
      ]),
    );
    await Promise.all(writes.flat());
    expect(await backends[0].get("k2")).toEqual(VALUE);
  });

  it("leaves a conflict inside a transaction to its owner", async () => {
    const client = await connect("postgres");
    const backend = postgresBackend(client, { table: "owned" });
    await backend.health();
    await client.query("BEGIN ISOLATION LEVEL REPEATABLE READ");
    await backend.get("a");
    await open("owned").set("a", VALUE);
    const writes = ["a", "b", "c"].map((key) => backend.set(key, Uint8Array.of(1)));
    await expect(Promise.all(writes)).rejects.toMatchObject({ code: "40001" });
    await Promise.allSettled(writes);
    await client.query("ROLLBACK");
    expect(await backend.getMany(["a", "b"])).toEqual([VALUE, undefined]);
  });

  it("makes a dropped table again", async () => {
    const backend = open("dropped");
    await backend.set("a", VALUE);
    await pool.query("DROP TABLE dropped");
    expect(await backend.get("a")).toBeUndefined();
  });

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
