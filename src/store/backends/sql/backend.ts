// A backend on one SQL table: its limits, batches and paging.
import { chunks } from "../../../support/chunks.js";
import type { BackendOptions, BackendWriteOptions } from "../../contract/backend.js";
import { StoreError } from "../../contract/errors.js";
import type { Row, SqlBackend, SqlDriver, SqlOptions } from "./driver.js";
import { PAGE_ROWS, type SqlEntry } from "./statements.js";
import { type OpenedTable, SqlTable } from "./table.js";

// MariaDB turns a list of 1,000 into a subquery.
const BATCH_ROWS = 500;
const ROW_OVERHEAD_BYTES = 32;

const roomFor = (key: string): number => key.length * 3 + ROW_OVERHEAD_BYTES;

const keyChunks = (keys: Iterable<string>, { maxBatchBytes }: OpenedTable): Iterable<string[]> =>
  chunks(keys, { maxCount: BATCH_ROWS, maxBytes: maxBatchBytes, bytesOf: roomFor });

const expiryOf = (options?: BackendWriteOptions): number | null =>
  options?.ttlMs === undefined ? null : Math.min(Date.now() + options.ttlMs, Number.MAX_SAFE_INTEGER);

/** Each page starts after the last key of the one before, so no cursor or lock is held between them. */
async function* pages(
  read: (after: string | undefined) => Row[] | Promise<Row[]>,
  options?: BackendOptions,
): AsyncGenerator<string[], void> {
  let keys: string[] = [];
  do {
    options?.signal?.throwIfAborted();
    keys = (await read(keys.at(-1))).map(({ key }) => key.toString());
    yield keys;
  } while (keys.length === PAGE_ROWS);
}

function checkTableTakes(key: string, { keyProblem }: OpenedTable): void {
  const problem = keyProblem?.(key);
  if (problem) throw new StoreError("invalid_key", problem);
}

export function sqlBackend(driver: SqlDriver, { table: name = "keyschema" }: SqlOptions = {}): SqlBackend {
  const sqlTable = new SqlTable(driver, name);
  const { maxKeyBytes, binaryKeys } = driver;

  function checkKeyFits(key: string): void {
    // A UTF-16 unit takes at most three bytes, so ordinary keys need no counting.
    if (key.length * 3 > maxKeyBytes && Buffer.byteLength(key) > maxKeyBytes)
      throw new StoreError("invalid_key", `A ${driver.name} key holds at most ${maxKeyBytes} bytes`);
    if (!binaryKeys && key.includes("\0"))
      throw new StoreError("invalid_key", `A ${driver.name} key cannot hold NUL`);
  }

  function checkValue({ length }: Uint8Array, { maxValueBytes }: OpenedTable): void {
    if (length <= maxValueBytes) return;
    const limit = `A ${driver.name} value holds at most ${maxValueBytes} bytes`;
    throw new StoreError("too_large", `${limit}, and this one has ${length}`);
  }

  async function withKeys<Result>(
    keys: readonly string[],
    options: BackendOptions | undefined,
    use: (table: OpenedTable) => Result | Promise<Result>,
  ): Promise<Result> {
    keys.forEach(checkKeyFits);
    return sqlTable.use(options, (table) => {
      for (const key of keys) checkTableTakes(key, table);
      return use(table);
    });
  }

  return {
    get: async (key, options) => (await withKeys([key], options, (table) => table.get(key)))?.value,

    async set(key, value, options) {
      await withKeys([key], options, (table) => {
        checkValue(value, table);
        return table.set(key, value, expiryOf(options));
      });
    },

    async delete(key, options) {
      await withKeys([key], options, (table) => table.delete(key));
    },

    async *list(prefix, options) {
      checkKeyFits(prefix);
      const read = (after: string | undefined): Promise<Row[]> =>
        sqlTable.use(options, (table) => {
          // Every key is in the whole range, however they are ordered.
          if (!table.rangeProblem || prefix === "") return table.livePage(prefix, after);
          // The next call looks again, in case the table has been altered.
          sqlTable.forget();
          throw new StoreError("unsupported", table.rangeProblem);
        });
      for await (const keys of pages(read, options)) yield* keys;
    },

    async getMany(keys, options) {
      const found = new Map<string, Uint8Array>();
      await withKeys(keys, options, async (table) => {
        for (const chunk of keyChunks(keys, table)) {
          options?.signal?.throwIfAborted();
          for (const { key, value } of await table.getMany(chunk)) found.set(key.toString(), value);
        }
      });
      const given = new Set<Uint8Array>();
      return keys.map((key) => {
        const value = found.get(key);
        // A repeated key gets an array of its own.
        if (value && given.has(value)) return new Uint8Array(value);
        if (value) given.add(value);
        return value;
      });
    },

    async setMany(entries, options) {
      // A statement may write a row only once, and batches that lock in one order do not deadlock.
      const latest: SqlEntry[] = [...new Map(entries)].sort((a, b) => (a[0] < b[0] ? -1 : 1));
      const keys = latest.map(([key]) => key);
      const bytesOf = (entry: SqlEntry): number => roomFor(entry[0]) + entry[1].length;
      await withKeys(keys, options, async (table) => {
        for (const [, value] of entries) checkValue(value, table);
        for (const chunk of chunks(latest, {
          maxCount: BATCH_ROWS,
          maxBytes: table.maxBatchBytes,
          bytesOf,
        })) {
          options?.signal?.throwIfAborted();
          // Batches may travel in hexadecimal, which the largest values have no room for.
          if (chunk.length === 1) await table.set(...chunk[0]!, expiryOf(options));
          else await table.setMany(chunk, expiryOf(options));
        }
      });
    },

    deleteMany: (keys, options) =>
      withKeys(keys, options, async (table) => {
        for (const chunk of keyChunks(keys, table)) {
          options?.signal?.throwIfAborted();
          await table.deleteMany(chunk);
        }
      }),

    async ttl(key, options) {
      const row = await withKeys([key], options, (table) => table.expiry(key));
      const left = row ? Number(row.expires_at) - Date.now() : 0;
      return left > 0 ? left : undefined;
    },

    sweep: (options) =>
      sqlTable.use(options, async (table) => {
        const now = Date.now();
        let count = 0;
        // One DELETE over the whole table would hold up every writer until it ended.
        for await (const keys of pages((after) => table.expiredPage(after, now), options)) {
          for (const chunk of keyChunks(keys, table)) count += await table.deleteExpired(chunk, now);
        }
        return count;
      }),

    async health(options) {
      await sqlTable.use(options, (table) => table.expiry(""));
    },
  };
}
