// What every SQL backend must do beyond the conformance suite.
import { fork } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { expect, it, onTestFinished, vi } from "vitest";
import type { SqlBackend } from "../../../../src/store/backends/sql/driver.js";
import { listed } from "../../../../src/store/testing/assertions.js";

export const VALUE = Buffer.from([0, 255, 39]);
export const NOW = 1_700_000_000_000;

export function setClock(time: number) {
  vi.setSystemTime(time);
  onTestFinished(() => void vi.useRealTimers());
}

export function scratch() {
  const dir = mkdtempSync(join(tmpdir(), "keyschema-sql-"));
  onTestFinished(() => rmSync(dir, { recursive: true }));
  return dir;
}

export function bundle(file: string) {
  const outfile = join(scratch(), "child.cjs");
  buildSync({ entryPoints: [join(import.meta.dirname, file)], outfile, bundle: true, platform: "node" });
  return outfile;
}

/** Has eight processes make each of five tables at once, and resolves to their names. */
export async function race(client: string, address: string, execPath = process.execPath) {
  const script = bundle("sql-child.ts");
  const children = [..."01234567"].map((id) => {
    const child = fork(script, [import.meta.filename, client, address, id], {
      execPath,
      execArgv: ["--no-warnings"],
    });
    const exited = once(child, "exit");
    onTestFinished(async () => void (child.kill(), await exited));
    return { child, exited };
  });
  async function allReady() {
    const replies = children.map(({ child, exited }) => Promise.race([once(child, "message"), exited]));
    expect((await Promise.all(replies)).map(([reply]) => reply)).toEqual(Array(8).fill("ready"));
  }
  const tables = [..."abcde"].map((name) => `race_${name}`);
  await allReady();
  for (const table of tables) {
    for (const { child } of children) child.send(table);
    await allReady();
  }
  return tables;
}

export async function expectRaceWon(tables: string[], open: (table: string) => SqlBackend) {
  for (const table of tables) expect(await listed(open(table), "")).toEqual([..."01234567"]);
}

/** Writes the rows that the golden tests read back. */
export async function writeGolden(backend: SqlBackend) {
  setClock(NOW);
  await backend.set("a:é", VALUE, { ttlMs: 1500 });
  await backend.set("b", new Uint8Array());
}

export const numbered = (prefix: string, count: number) =>
  Array.from({ length: count }, (_, index) => [`${prefix}${index}`, VALUE] as const);

interface Limits {
  maxKeyBytes: number;
  maxValueBytes: number;
  holdsNul: boolean;
}

export function testSql(
  open: (table: string) => SqlBackend,
  { maxKeyBytes, maxValueBytes, holdsNul }: Limits,
) {
  it("takes a key at the limit, in bytes, and refuses one past it", async () => {
    const backend = open("key_limit");
    // Random, since PostgreSQL compresses what it can.
    const key =
      randomBytes(maxKeyBytes)
        .toString("base64")
        .slice(0, maxKeyBytes - 3) + "鍵";
    await backend.set(key, VALUE);
    await expect(backend.set(`${key}a`, VALUE)).rejects.toMatchObject({ code: "invalid_key" });
    await expect(backend.getMany([`${key}a`])).rejects.toMatchObject({ code: "invalid_key" });
    expect(await listed(backend, key)).toEqual([key]);
  });

  it("takes a value at the limit, and refuses one past it before writing any of a batch", async () => {
    const backend = open("value_limit");
    const tooLarge = Buffer.alloc(maxValueBytes + 1, 7);
    const [key, value] = ["k".repeat(maxKeyBytes), tooLarge.subarray(1)];
    await backend.setMany([
      ["a", VALUE],
      [key, value],
    ]);
    expect(value.equals((await backend.get(key))!)).toBe(true);
    await expect(backend.set("b", tooLarge)).rejects.toMatchObject({ code: "too_large" });
    await expect(
      backend.setMany([
        ["b", VALUE],
        ["c", tooLarge],
      ]),
    ).rejects.toMatchObject({ code: "too_large" });
    expect(await backend.get("b")).toBeUndefined();
  });

  it(`${holdsNul ? "stores" : "refuses"} a key with NUL`, async () => {
    const backend = open("nul");
    const outcome = await backend.set("a\0b", VALUE).then(
      () => listed(backend, "a\0"),
      (error) => error.code,
    );
    expect(outcome).toEqual(holdsNul ? ["a\0b"] : "invalid_key");
  });

  it("keeps reserved and odd table names apart", async () => {
    const tables = ["select", "order", "key", "value", "1", "My Cache-2", "t".repeat(63)];
    for (const table of tables)
      await open(table).setMany([
        [table, VALUE],
        [table + 2, VALUE],
      ]);
    for (const table of tables) await open(table).set(table, VALUE);
    for (const table of tables) expect(await listed(open(table), "")).toEqual([table, table + 2]);
  });

  it("refuses any other table name", () => {
    for (const table of ["", 'a"b', "a`b", "a.b", "a?", "a ", "a\n", "a\0", "é", "t".repeat(64), 1, null]) {
      expect(() => open(table as string)).toThrow(/^A table name is/);
    }
  });

  it("lists prefixes that have no simple successor", async () => {
    const backend = open("edges");
    const keys = ["\ud7ff", "\ud7ffa", "\ue000", "\u{10ffff}", "\u{10ffff}\u{10ffff}a"];
    await backend.setMany(keys.map((key) => [key, VALUE]));
    expect(await listed(backend, "\ud7ff")).toEqual(keys.slice(0, 2));
    expect(await listed(backend, "\u{10ffff}")).toEqual(keys.slice(3));
  });

  it("sweeps exactly the expired rows, over several pages", async () => {
    const backend = open("swept");
    setClock(NOW);
    await backend.setMany(numbered("old", 2001), { ttlMs: 10 });
    await backend.set("later", VALUE, { ttlMs: 11 });
    await backend.set("never", VALUE);
    setClock(NOW + 10);
    expect([await backend.sweep(), await backend.sweep()]).toEqual([2001, 0]);
    expect(await backend.ttl("later")).toBe(1);
    setClock(NOW);
    expect(await listed(backend, "")).toEqual(["later", "never"]);
  });

  it("finishes overlapping batches in opposite orders", async () => {
    const backend = open("overlap");
    const entries = numbered("k", 300);
    const keys = entries.map(([key]) => key);
    for (let round = 0; round < 5; round++) {
      await Promise.all([
        backend.setMany(entries),
        backend.deleteMany(keys),
        backend.setMany(entries.toReversed()),
      ]);
    }
    expect([0, 300]).toContain((await listed(backend, "")).length);
  });
}

/** One connection, which `run` sends statements on. */
interface Session {
  run(sql: string): unknown;
  open(table: string): SqlBackend;
}

export function testRollbacks(connect: () => Session | Promise<Session>) {
  it("makes the table again after each rollback of its first use", async () => {
    const { run, open } = await connect();
    const [first, second] = [open("undone"), open("undone")];
    for (const key of ["a", "b"]) {
      await run("BEGIN");
      await first.set(key, VALUE);
      expect(await listed(second, "")).toEqual([key]);
      await run("ROLLBACK");
    }
    expect(await second.get("b")).toBeUndefined();
    await first.setMany(numbered("k", 2));
    expect(await listed(second, "")).toEqual(["k0", "k1"]);
  });
}

/** `keyTypes` are those of tables made by hand that would merge keys. */
export function testMergingKeys(
  connect: () => Session | Promise<Session>,
  columns: string,
  keyTypes: string[],
) {
  it.each(keyTypes)("refuses a table whose key is %s", async (keyType) => {
    const { run, open } = await connect();
    await run("DROP TABLE IF EXISTS merging");
    await run(`CREATE TABLE merging (${columns.replace("%s", keyType)})`);
    const backend = open("merging");
    const refusal = {
      code: "unsupported",
      message: expect.stringMatching(/key column of .merging.*make it/),
    };
    for (const call of [() => backend.get("a"), () => backend.set("a", VALUE), () => listed(backend, "a")])
      await expect(call()).rejects.toMatchObject(refusal);
  });
}
