// What a database supplies to `sqlBackend`.
import type { Backend } from "../../contract/backend.js";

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
  /** Makes the table if it is missing. The name comes quoted. */
  open(table: string): SqlLimits | Promise<SqlLimits>;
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

const DEADLOCK_ATTEMPTS = 10;

/** For pools only: on one connection, a deadlock may have undone a transaction of the user's. */
export async function retryDeadlocks<Result>(write: () => Promise<Result>, code: string): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await write();
    } catch (error) {
      if (attempt === DEADLOCK_ATTEMPTS || (Object(error) as { code?: unknown }).code !== code) throw error;
    }
  }
}
