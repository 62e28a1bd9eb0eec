// Makes a MySQL table, or finds out what one that is already there can do.
import { codeOf, DEFAULT_LIMITS, refuseKeyColumn, type TableFacts } from "./driver.js";

type RunQuery = (sql: string) => Promise<unknown>;

interface Column {
  Field: string;
  /** Some servers send it as bytes. */
  Type: string | Buffer;
  Collation: string | null;
}

// The longest that InnoDB indexes.
export const MAX_KEY_BYTES = 3072;
export const NO_SUCH_TABLE = "ER_NO_SUCH_TABLE";
const KEY_TYPE = `VARBINARY(${MAX_KEY_BYTES})`;
// A packet also holds the key and the statement.
const PACKET_RESERVE_BYTES = 4096;
const IN_TRANSACTION = 1;

async function create(query: RunQuery, table: string): Promise<void> {
  const { serverStatus = 0 } = (await query("DO 0")) as { serverStatus?: number };
  await query(
    `CREATE TABLE IF NOT EXISTS ${table} (\`key\` ${KEY_TYPE} PRIMARY KEY, ` +
      "value LONGBLOB NOT NULL, expires_at BIGINT) ENGINE = InnoDB ROW_FORMAT = DYNAMIC",
  );
  if (serverStatus & IN_TRANSACTION) {
    console.warn(
      `keyschema: MySQL committed the open transaction to make the table ${table}: call store.health() before you begin one`,
    );
  }
}

function keyProblemOf(table: string, { Type, Collation }: Column): TableFacts["keyProblem"] {
  const type = String(Type) + (Collation ? ` in the collation ${Collation}` : "");
  const holdsStrings = /^(varbinary|(var)?char|\w*blob|\w*text)\b/.test(type);
  if (!holdsStrings || (Collation && !Collation.endsWith("_bin"))) refuseKeyColumn(table, type, KEY_TYPE);

  // Outside strict mode, the server would cut a longer key short.
  const maxLength = Number(/\((\d+)\)/.exec(type)?.[1] ?? Infinity);
  if (!Collation && maxLength >= MAX_KEY_BYTES) return undefined;
  const ignoresEndSpaces = !!Collation && (type.startsWith("char") || !/nopad|0900/.test(Collation));
  const fits = (key: string): boolean =>
    (Collation ? [...key].length : Buffer.byteLength(key)) <= maxLength &&
    !(ignoresEndSpaces && key.endsWith(" "));
  return (key) =>
    fits(key) ? undefined : `The key column of ${table} is ${type}, which cannot hold this key`;
}

export async function openTable(query: RunQuery, table: string): Promise<TableFacts> {
  // IF NOT EXISTS alone needs the right to create.
  const columns = (await query(`SHOW FULL COLUMNS FROM ${table}`).catch(async (error: unknown) => {
    if (codeOf(error) !== NO_SUCH_TABLE) throw error;
    await create(query, table);
    return [];
  })) as Column[];
  const key = columns.find(({ Field }) => Field === "key");
  // The server answers a larger packet by dropping the connection.
  const [{ packet }] = (await query("SELECT @@max_allowed_packet AS packet")) as [{ packet: unknown }];
  const room = Number(packet) - PACKET_RESERVE_BYTES;
  return {
    maxValueBytes: room,
    maxBatchBytes: Math.min(room / 2, DEFAULT_LIMITS.maxBatchBytes),
    keyProblem: key && keyProblemOf(table, key),
  };
}
