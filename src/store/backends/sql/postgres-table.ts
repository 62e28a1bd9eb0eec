// Makes a PostgreSQL table, or finds out what one that is already there can do.
import { StoreError } from "../../contract/errors.js";
import { DEFAULT_LIMITS, refuseKeyColumn, type TableFacts } from "./driver.js";

export type RunQuery = (
  text: string,
  values?: unknown[],
) => Promise<{ rows: unknown[]; rowCount: number | null }>;

interface Description {
  encoding: string;
  exists: boolean;
  isUncommitted: boolean;
  key: { type: string; collation: string | null; isDeterministic: boolean | null } | null;
}

// Any fixed number would do: this is "keyschem" in ASCII.
const CREATION_LOCK = 0x6b6579736368656dn;
const KEY_TYPE = 'text COLLATE "C"';

// One text, so that the client's type parsers do not matter. A session holds an exclusive lock on a
// table that it has made until its transaction ends. Servers before 12 have no `collisdeterministic`.
const DESCRIBE = `SELECT json_build_object(
  'encoding', current_setting('server_encoding'),
  'exists', to_regclass($1) IS NOT NULL,
  'isUncommitted', EXISTS (
    SELECT 1 FROM pg_locks
    WHERE relation = to_regclass($1) AND pid = pg_backend_pid() AND mode = 'AccessExclusiveLock'),
  'key', (
    SELECT json_build_object(
      'type', CASE WHEN typtype = 'd' THEN format_type(typbasetype, typtypmod)
        ELSE format_type(atttypid, atttypmod) END,
      'collation', collname,
      'isDeterministic', to_json(pg_collation) -> 'collisdeterministic')
    FROM pg_attribute JOIN pg_type ON pg_type.oid = atttypid
      LEFT JOIN pg_collation ON pg_collation.oid = attcollation
    WHERE attrelid = to_regclass($1) AND attname = 'key')
)::text AS description`;

// In byte order, which no collation for a language keeps.
const SAMPLE_KEYS = ["-", "10", "9", ":", "B", "_", "a", "a c", "a:", "ab", "~", "É", "à", "\uffee", "😀"];

async function describe(query: RunQuery, table: string): Promise<Description> {
  const { rows } = await query(DESCRIBE, [table]);
  return JSON.parse((rows[0] as { description: string }).description) as Description;
}

/** A collation's name does not tell, since it means what the server's C library makes of it. */
async function sortsByBytes(query: RunQuery, table: string): Promise<boolean> {
  // The union gives the samples the column's collation.
  const sql = `SELECT "key" FROM ${table} WHERE false UNION ALL SELECT unnest($1::text[]) ORDER BY 1`;
  const { rows } = await query(sql, [SAMPLE_KEYS]);
  return rows.every((row, index) => (row as { key: string }).key === SAMPLE_KEYS[index]);
}

async function inspectKey(
  query: RunQuery,
  table: string,
  { type, collation, isDeterministic }: NonNullable<Description["key"]>,
): Promise<Pick<TableFacts, "keyProblem" | "rangeProblem">> {
  const text = /^(?:text|character varying(?:\((\d+)\))?)$/.exec(type);
  if (!text) refuseKeyColumn(table, type, KEY_TYPE);
  if (isDeterministic === false)
    refuseKeyColumn(table, `in the nondeterministic collation "${collation}"`, KEY_TYPE);

  const maxLength = Number(text[1] ?? Infinity);
  // The server refuses any other key that is too long, but cuts spaces off in silence.
  const keyProblem = (key: string): string | undefined =>
    key.endsWith(" ") && [...key].length > maxLength
      ? `The key column of ${table} is only ${type}`
      : undefined;
  if (collation === "C" || (await sortsByBytes(query, table))) return { keyProblem };
  const problem = `The key column of ${table} is in the collation "${collation}", which cannot list by prefix`;
  return { keyProblem, rangeProblem: `${problem}: make it ${KEY_TYPE}` };
}

export async function openTable(query: RunQuery, table: string): Promise<TableFacts> {
  let found = await describe(query, table);
  if (found.encoding !== "UTF8" && found.encoding !== "SQL_ASCII")
    throw new StoreError("unsupported", `The PostgreSQL database must be in UTF8, not ${found.encoding}`);
  // IF NOT EXISTS alone needs the right to create, and fails when sessions race.
  if (!found.exists) {
    await query(
      `SELECT pg_advisory_xact_lock(${CREATION_LOCK}); CREATE TABLE IF NOT EXISTS ${table} ` +
        `("key" ${KEY_TYPE} PRIMARY KEY, value bytea NOT NULL, expires_at bigint)`,
    );
    found = await describe(query, table);
  }
  const problems = found.key && (await inspectKey(query, table, found.key));
  return { ...DEFAULT_LIMITS, ...problems, isUncommitted: found.isUncommitted };
}
