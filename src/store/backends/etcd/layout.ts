// How keys and values look in etcd, and what fits.
import { StoreError } from "../../contract/errors.js";
import { wrap } from "../../layout/envelope.js";

const MAX_KEY_BYTES = 8192;
// With the longest key, this stays under etcd's 1.5 MiB for a request.
const MAX_VALUE_BYTES = 1_500_000;
// 128 smaller entries fit in the 4 MiB that gRPC accepts as a reply.
const LARGE_ENTRY_BYTES = 32_000;
const PLAIN_VERSION = 1;

/** The first byte of a large entry. etcd cannot tell a value's size, but it can compare its bytes. */
export const LARGE_VERSION = 2;

export function storedKey(namespace: Buffer, key: string): Buffer {
  const bytes = namespace.length ? Buffer.concat([namespace, Buffer.from(key)]) : Buffer.from(key);
  if (bytes.length > MAX_KEY_BYTES) {
    throw new StoreError("invalid_key", `an etcd key holds ${MAX_KEY_BYTES} bytes, not ${bytes.length}`);
  }
  return bytes;
}

export function storedValue(key: Buffer, value: Uint8Array, ttlMs: number | undefined): Buffer {
  if (value.length > MAX_VALUE_BYTES) {
    throw new StoreError("too_large", `an etcd value holds ${MAX_VALUE_BYTES} bytes, not ${value.length}`);
  }
  const { buffer, byteOffset, length } = wrap(value, ttlMs);
  const bytes = Buffer.from(buffer, byteOffset, length);
  if (key.length + value.length > LARGE_ENTRY_BYTES) bytes[0] = LARGE_VERSION;
  return bytes;
}

/** Changes the entry's bytes, so that a large value is not copied. */
export function envelopeOf(entry: { value: Buffer } | undefined): Buffer | undefined {
  if (entry?.value[0] === LARGE_VERSION) entry.value[0] = PLAIN_VERSION;
  return entry?.value;
}
