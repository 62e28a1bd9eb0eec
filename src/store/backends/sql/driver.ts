// What a database supplies to `sqlBackend`.
import { backOff } from "../../../support/backoff.js";
import type { Backend } from "../../contract/backend.js";
import { StoreError } from "../../contract/errors.js";

export type SqlBackend = Required<Omit<Backend, "close">>;

export interface SqlOptions {
  /** `keyschema` by default. Up to 63 ASCII letters, digits and `_`, with `-` or spaces between them. */
  table?: string | undefined;
}

export interface Row {
  key: string | Buffer;
  value: Uint8Array;
  /** Clients give a 64-bit integer in any of these forms. */
  expires_at: number | bigint | string;
}

export interface Statement {
  first(parameters: unknown[]): Row | undefined | Promise<Row | undefined>;
  all(parameters: unknown[]): Row[] | Promise<Row[]>;
  /** Gives the number of rows changed. */
  run(parameters: unknown[]): number | Promise<number>;
}

export interface SqlLimits {
  maxValueBytes: number;
  maxBatchBytes: number;
}

/** What a driver learns of a table as it opens it. One that was made by hand may not suit every call. */
export interface TableFacts extends SqlLimits {
  /** It was made in a transaction that is still open, and goes if that is rolled back. */
  isUncommitted?: boolean;
  /** Why a range of its keys is not the keys with a prefix. */
  rangeProblem?: string | undefined;
  /** Why it would take this key for another. */
  keyProblem?: ((key: string) => string | undefined) | undefined;
}

export interface SqlDriver {
  name: string;
  quote: string;
  maxKeyBytes: number;
  /** Keys are sent as bytes. Otherwise they are text, which cannot hold NUL. */
  binaryKeys?: boolean;
  /** A batch is sent as PostgreSQL arrays, not as a parameter for each item. */
  arrays?: boolean;
  /** Makes an insert overwrite, where the standard `ON CONFLICT` does not. */
  onConflict?: string;
  /** The placeholder of a value, if not a plain `?`. */
  valueParameter?: string;
  /** How a `SELECT` names the value, if not as its plain column. */
  valueColumn?: string;
  /** The table's schema, quoted. */
  schema?: string | undefined;
  /** A statement that fails may have ended a transaction of the user's, so its call is not made again. */
  failuresEndTransactions?: boolean;
  /** Makes the table if it is missing. The name comes quoted. */
  open(table: string): TableFacts | Promise<TableFacts>;
  isMissingTable(error: unknown): boolean;
  /** The placeholders are `?`. The text of a batch may change with its size. */
  prepare(sql: string, isBatch: boolean): Statement;
}

// Far enough below V8's longest string, which a value must fit in hexadecimal when pg reads it.
export const DEFAULT_LIMITS: SqlLimits = { maxValueBytes: 64 * 2 ** 20, maxBatchBytes: 4 * 2 ** 20 };

interface ErrorEmitter {
  on?(event: "error", listener: () => void): unknown;
}

const listenedTo = new WeakSet<object>();

/** An `error` event with no listener ends the process. The calls that it affects reject anyway. */
export function surviveDisconnects(client: object): void {
  if (!listenedTo.has(client)) (client as ErrorEmitter).on?.("error", () => {});
  listenedTo.add(client);
}

/** Bytes as a Buffer, the one kind that every version of a client sends as they are. Other values stay. */
export const asBuffer = (value: unknown): unknown =>
  ArrayBuffer.isView(value) && !Buffer.isBuffer(value)
    ? Buffer.from(value.buffer, value.byteOffset, value.byteLength)
    : value;

export const codeOf = (error: unknown): unknown => (Object(error) as { code?: unknown }).code;

const QUICK_RETRIES = 3;
// With the waits between them, about ten seconds.
const MAX_RETRIES = 30;

/** Runs a statement again while it fails with one of `codes`, which say that it lost to another session. */
export async function retryConflicts<Result>(
  run: () => Promise<Result>,
  codes: readonly unknown[],
): Promise<Result> {
  for (let retry = 0; ; retry++) {
    try {
      return await run();
    } catch (error) {
      if (retry === MAX_RETRIES || !codes.includes(codeOf(error))) throw error;
      if (retry >= QUICK_RETRIES) await backOff(retry - QUICK_RETRIES);
    }
  }
}

export function refuseKeyColumn(table: string, found: string, wanted: string): never {
  const problem = `The key column of ${table} is ${found}, which can take one key for another`;
  throw new StoreError("unsupported", `${problem}: make it ${wanted}`);
}
