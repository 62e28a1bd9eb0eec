// Requests that stay within etcd's limits on transactions and gRPC's on replies.
import { chunks, type ChunkLimits } from "../../../support/chunks.js";
import { mapConcurrently } from "../../../support/concurrently.js";
import type { BackendOptions } from "../../contract/backend.js";
import { LARGE_VERSION } from "./layout.js";

export interface EtcdEntry {
  key: Buffer;
  value: Buffer;
  mod_revision: string;
}

interface RangeRequest {
  key: Buffer;
  range_end?: Buffer;
  limit?: number;
  keys_only?: boolean;
}

interface EtcdOperation {
  request_range?: RangeRequest;
  request_put?: { key: Buffer; value: Buffer };
  request_delete_range?: { key: Buffer };
  request_txn?: EtcdTransaction;
}

interface EtcdTransaction {
  compare?: {
    key: Buffer;
    target: "Value" | "Mod";
    result: "Less" | "Equal";
    value?: Buffer;
    mod_revision?: string;
  }[];
  success: EtcdOperation[];
  failure?: EtcdOperation[];
}

interface TransactionReply {
  succeeded: boolean;
  responses: { response_range: { kvs: EtcdEntry[] }; response_txn: { succeeded: boolean } }[];
}

interface Kv {
  range(request: RangeRequest): Promise<{ kvs: EtcdEntry[]; more: boolean }>;
  put(request: { key: Buffer; value: Buffer }): Promise<unknown>;
  deleteRange(request: { key: Buffer }): Promise<unknown>;
  txn(request: EtcdTransaction): Promise<TransactionReply>;
}

/** An `Etcd3` client or one of its namespaces. */
export interface EtcdClient {
  readonly kv: Kv;
  readonly prefix: Buffer;
}

export const MAX_OPERATIONS = 128;
export const MAX_REQUEST_BYTES = 1_500_000;
// A read names each key three times.
export const KEY_CHUNK: ChunkLimits<Buffer> = {
  maxCount: MAX_OPERATIONS,
  maxBytes: MAX_REQUEST_BYTES / 3,
  bytesOf: (key) => key.length,
};
// A page of the longest keys still fits in a reply.
const PAGE_KEYS = 500;
const NUL = Buffer.of(0);
const LARGE = Buffer.of(LARGE_VERSION);

/** The entries, if all exist and are small. Otherwise only their keys. */
async function readIfSmall(
  kv: Kv,
  keys: Buffer[],
): Promise<{ hasValues: boolean; entries: (EtcdEntry | undefined)[] }> {
  const { succeeded, responses } = await kv.txn({
    compare: keys.map((key) => ({ key, target: "Value", result: "Less", value: LARGE })),
    success: keys.map((key) => ({ request_range: { key } })),
    failure: keys.map((key) => ({ request_range: { key, keys_only: true } })),
  });
  return { hasValues: succeeded, entries: responses.map((response) => response.response_range.kvs[0]) };
}

/**
 * An oversized reply must never be asked for: etcd3 takes it for an outage, and its circuit breaker
 * then fails every call on the client for seconds.
 */
async function readChunk(
  kv: Kv,
  keys: Buffer[],
  options?: BackendOptions,
): Promise<(EtcdEntry | undefined)[]> {
  options?.signal?.throwIfAborted();
  const { hasValues, entries } = await readIfSmall(kv, keys);
  if (hasValues) return entries;

  const present = keys.filter((_, index) => entries[index]);
  if (!present.length) return entries;
  const readOne = async (key: Buffer): Promise<EtcdEntry | undefined> => (await kv.range({ key })).kvs[0];
  const found = await (present.length < keys.length
    ? readChunk(kv, present, options)
    : mapConcurrently(present, readOne, options));
  let next = 0;
  return entries.map((entry) => entry && found[next++]);
}

export async function readMany(
  kv: Kv,
  keys: Buffer[],
  options?: BackendOptions,
): Promise<(EtcdEntry | undefined)[]> {
  const read = (chunk: Buffer[]): Promise<(EtcdEntry | undefined)[]> => readChunk(kv, chunk, options);
  return (await mapConcurrently([...chunks(keys, KEY_CHUNK)], read, options)).flat();
}

/** The first key past those that start with `prefix`. To etcd, NUL means that there is no end. */
function endOf(prefix: Buffer): Buffer {
  let length = prefix.length;
  while (prefix[length - 1] === 0xff) length--;
  return length ? Buffer.concat([prefix.subarray(0, length - 1), Buffer.of(prefix[length - 1]! + 1)]) : NUL;
}

/** The entries under `prefix` in key order, at most one transaction's worth at a time. */
export async function* scan(
  kv: Kv,
  prefix: Buffer,
  options?: BackendOptions,
): AsyncGenerator<EtcdEntry[], void> {
  const page = { range_end: endOf(prefix), limit: PAGE_KEYS, keys_only: true };
  let key = prefix.length ? prefix : NUL;
  for (;;) {
    options?.signal?.throwIfAborted();
    const { kvs, more } = await kv.range({ ...page, key });
    const keys = kvs.map((entry) => entry.key);
    for (const chunk of chunks(keys, KEY_CHUNK)) {
      yield (await readChunk(kv, chunk, options)).filter((entry) => entry !== undefined);
    }
    if (!more) return;
    key = Buffer.concat([keys.at(-1)!, NUL]);
  }
}

/** Deletes and counts those entries that nobody has written since they were read. */
export async function deleteUnchanged(kv: Kv, entries: EtcdEntry[]): Promise<number> {
  let count = 0;
  // A nested transaction may hold only as many operations as its parent leaves unused.
  for (const chunk of chunks(entries, { maxCount: MAX_OPERATIONS - 1 })) {
    const { responses } = await kv.txn({
      success: chunk.map(({ key, mod_revision }) => ({
        request_txn: {
          compare: [{ key, target: "Mod", result: "Equal", mod_revision }],
          success: [{ request_delete_range: { key } }],
        },
      })),
    });
    count += responses.filter((response) => response.response_txn.succeeded).length;
  }
  return count;
}
