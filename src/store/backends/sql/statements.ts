// The SQL that SQLite, PostgreSQL and MySQL share.
import type { Row, SqlDriver, Statement } from "./driver.js";

export const PAGE_ROWS = 1000;
const CACHED_BATCHES = 32;

export type SqlEntry = readonly [key: string, value: Uint8Array];

export interface Statements {
  get(key: string): Row | undefined | Promise<Row | undefined>;
  expiry(key: string): Row | undefined | Promise<Row | undefined>;
  set(key: string, value: Uint8Array, expiresAt: number | null): unknown;
  delete(key: string): unknown;
  getMany(keys: string[]): Row[] | Promise<Row[]>;
  setMany(entries: SqlEntry[], expiresAt: number | null): unknown;
  deleteMany(keys: string[]): unknown;
  /** The first page of keys, or the one that follows `after`. */
  livePage(prefix: string, after: string | undefined): Row[] | Promise<Row[]>;
  expiredPage(after: string | undefined, now: number): Row[] | Promise<Row[]>;
  deleteExpired(keys: string[], now: number): number | Promise<number>;
}

/** The least text above all that starts with `prefix`, in UTF-8 order, if there is any. */
function endOf(prefix: string): string | undefined {
  const characters = [...prefix];
  while (characters.length) {
    const last = characters.pop()!.codePointAt(0)!;
    if (last < 0x10ffff)
      return characters.join("") + String.fromCodePoint(last === 0xd7ff ? 0xe000 : last + 1);
  }
  return undefined;
}

const repeat = (text: string, count: number): string => text + `, ${text}`.repeat(count - 1);

export function prepareStatements(driver: SqlDriver, table: string): Statements {
  const { quote, arrays, binaryKeys, valueParameter = "?", valueColumn = "value" } = driver;
  const key = `${quote}key${quote}`;
  const live = "(expires_at IS NULL OR expires_at > ?)";
  const row = `(?, ${valueParameter}, ?)`;
  const onConflict =
    driver.onConflict ??
    `ON CONFLICT (${key}) DO UPDATE SET value = excluded.value, expires_at = excluded.expires_at`;
  const upsert = (rows: string): string =>
    `INSERT INTO ${table} (${key}, value, expires_at) ${rows} ${onConflict}`;
  const among = (keys: string[]): string =>
    arrays ? `${key} = ANY (?)` : `${key} IN (${repeat("?", keys.length)})`;
  const sent = (text: string): string | Buffer => (binaryKeys ? Buffer.from(text) : text);
  const allSent = (keys: string[]): unknown[] => (arrays ? [keys] : keys.map(sent));

  const fixed = (sql: string): Statement => driver.prepare(sql, false);
  const get = fixed(`SELECT ${valueColumn} FROM ${table} WHERE ${key} = ? AND ${live}`);
  const expiry = fixed(`SELECT expires_at FROM ${table} WHERE ${key} = ? AND expires_at IS NOT NULL`);
  const set = fixed(upsert(`VALUES ${row}`));
  const remove = fixed(`DELETE FROM ${table} WHERE ${key} = ?`);

  const cache = new Map<string, Statement>();
  function batch(sql: string): Statement {
    let statement = cache.get(sql);
    if (!statement) {
      if (cache.size === CACHED_BATCHES) cache.clear();
      statement = driver.prepare(sql, true);
      cache.set(sql, statement);
    }
    return statement;
  }

  // A range, because LIKE needs escaping and uses the index only under some settings.
  function page(filter: string, now: number, prefix: string, after?: string): Row[] | Promise<Row[]> {
    const end = endOf(prefix);
    const range = `${key} ${after === undefined ? ">=" : ">"} ?${end ? ` AND ${key} < ?` : ""}`;
    const sql = `SELECT ${key} FROM ${table} WHERE ${range} AND ${filter} ORDER BY ${key} LIMIT ${PAGE_ROWS}`;
    return batch(sql).all([sent(after ?? prefix), ...(end ? [sent(end)] : []), now]);
  }

  return {
    get: (text) => get.first([sent(text), Date.now()]),
    expiry: (text) => expiry.first([sent(text)]),
    set: (text, value, expiresAt) => set.run([sent(text), value, expiresAt]),
    delete: (text) => remove.run([sent(text)]),
    getMany: (keys) =>
      batch(`SELECT ${key}, ${valueColumn} FROM ${table} WHERE ${among(keys)} AND ${live}`).all([
        ...allSent(keys),
        Date.now(),
      ]),
    setMany(entries, expiresAt) {
      if (arrays) {
        const statement = batch(upsert("SELECT unnest(?::text[]), unnest(?::bytea[]), ?::bigint"));
        return statement.run([entries.map(([text]) => text), entries.map(([, value]) => value), expiresAt]);
      }
      const parameters: unknown[] = [];
      for (const [text, value] of entries) parameters.push(sent(text), value, expiresAt);
      return batch(upsert(`VALUES ${repeat(row, entries.length)}`)).run(parameters);
    },
    deleteMany: (keys) => batch(`DELETE FROM ${table} WHERE ${among(keys)}`).run(allSent(keys)),
    livePage: (prefix, after) => page(live, Date.now(), prefix, after),
    expiredPage: (after, now) => page("expires_at <= ?", now, "", after),
    // The expiry is checked again, since the key may have been written since it was found.
    deleteExpired: (keys, now) =>
      batch(`DELETE FROM ${table} WHERE ${among(keys)} AND expires_at <= ?`).run([...allSent(keys), now]),
  };
}
