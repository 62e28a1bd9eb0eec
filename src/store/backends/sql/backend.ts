// A backend on one SQL table: its limits, batches and paging.
import { chunks } from "../../../support/chunks.js";
import type { BackendOptions, BackendWriteOptions } from "../../contract/backend.js";
import { StoreError } from "../../contract/errors.js";
import type { Row, SqlBackend, SqlDriver, SqlLimits, SqlOptions } from "./driver.js";
import { PAGE_ROWS, prepareStatements, type SqlEntry, type Statements } from "./statements.js";

// PostgreSQL would cut a longer name short, and clients read `?` and `:` as placeholders.
const TABLE_NAME = /^\w(?:[\w -]{0,61}\w)?$/;
// MariaDB turns a list of 1,000 into a subquery.
const BATCH_ROWS = 500;
const ROW_OVERHEAD_BYTES = 32;

type OpenedTable = Statements & SqlLimits;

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

export function sqlBackend(driver: SqlDriver, { table: name = "keyschema" }: SqlOptions = {}): SqlBackend {
  if (typeof name !== "string" || !TABLE_NAME.test(name)) {
    throw new TypeError(
      `A table name is 1 to 63 ASCII letters, digits and "_", with "-" or spaces between them, not ${JSON.stringify(name)}`,
    );
  }
  const { maxKeyBytes, binaryKeys, quote } = driver;
  let opened: OpenedTable | undefined;
  let opening: Promise<OpenedTable> | undefined;

  async function create(): Promise<OpenedTable> {
    const quoted = quote + name + quote;
    const limits = await driver.open(quoted);
    opened = { ...limits, ...prepareStatements(driver, quoted) };
    return opened;
  }

  /** A failure is not kept, so a server that was down at first use is tried again. */
  async function open(options?: BackendOptions): Promise<OpenedTable> {
    opening ??= create().finally(() => (opening = undefined));
    const table = await opening;
    options?.signal?.throwIfAborted();
    return table;
  }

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

  return {
    async get(key, options) {
      options?.signal?.throwIfAborted();
      checkKeyFits(key);
      return (await (opened ?? (await open(options))).get(key))?.value;
    },

    async set(key, value, options) {
      options?.signal?.throwIfAborted();
      checkKeyFits(key);
      const table = opened ?? (await open(options));
      checkValue(value, table);
      await table.set(key, value, expiryOf(options));
    },

    async delete(key, options) {
      options?.signal?.throwIfAborted();
      checkKeyFits(key);
      await (opened ?? (await open(options))).delete(key);
    },

    async *list(prefix, options) {
      checkKeyFits(prefix);
      const table = opened ?? (await open(options));
      for await (const keys of pages((after) => table.livePage(prefix, after), options)) yield* keys;
    },

    async getMany(keys, options) {
      keys.forEach(checkKeyFits);
      const table = opened ?? (await open(options));
      const found = new Map<string, Uint8Array>();
      for (const chunk of keyChunks(keys, table)) {
        options?.signal?.throwIfAborted();
        for (const { key, value } of await table.getMany(chunk)) found.set(key.toString(), value);
      }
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
      const table = opened ?? (await open(options));
      for (const [key, value] of entries) {
        checkKeyFits(key);
        checkValue(value, table);
      }
      // A statement may write a row only once, and batches that lock in one order do not deadlock.
      const latest: SqlEntry[] = [...new Map(entries)].sort((a, b) => (a[0] < b[0] ? -1 : 1));
      const bytesOf = (entry: SqlEntry): number => roomFor(entry[0]) + entry[1].length;
      for (const chunk of chunks(latest, { maxCount: BATCH_ROWS, maxBytes: table.maxBatchBytes, bytesOf })) {
        options?.signal?.throwIfAborted();
        // Batches may travel in hexadecimal, which the largest values have no room for.
        if (chunk.length === 1) await table.set(...chunk[0]!, expiryOf(options));
        else await table.setMany(chunk, expiryOf(options));
      }
    },

    async deleteMany(keys, options) {
      keys.forEach(checkKeyFits);
      const table = opened ?? (await open(options));
      for (const chunk of keyChunks(keys, table)) {
        options?.signal?.throwIfAborted();
        await table.deleteMany(chunk);
      }
    },

    async ttl(key, options) {
      options?.signal?.throwIfAborted();
      checkKeyFits(key);
      const row = await (opened ?? (await open(options))).expiry(key);
      const left = row ? Number(row.expires_at) - Date.now() : 0;
      return left > 0 ? left : undefined;
    },

    async sweep(options) {
      const table = opened ?? (await open(options));
      const now = Date.now();
      let count = 0;
      // One DELETE over the whole table would hold up every writer until it ended.
      for await (const keys of pages((after) => table.expiredPage(after, now), options)) {
        for (const chunk of keyChunks(keys, table)) count += await table.deleteExpired(chunk, now);
      }
      return count;
    },

    async health(options) {
      options?.signal?.throwIfAborted();
      await (opened ?? (await open(options))).expiry("");
    },
  };
}
