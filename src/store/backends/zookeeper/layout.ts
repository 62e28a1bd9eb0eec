// How keys and values look in ZooKeeper, and what fits.
import { StoreError } from "../../contract/errors.js";
import { wrap } from "../../layout/envelope.js";
import { encodeKey } from "../../layout/key-encoding.js";

// The server drops the connection on a request of 1 MiB. A new entry's request holds its path twice.
const MAX_NAME_BYTES = 16_384;
const MAX_VALUE_BYTES = 1_000_000;

export const BUCKET = /^[0-9a-f]{2}$/;

/** ZooKeeper cannot page a node's children, so entries are spread over 256 parents, by FNV-1a. */
function bucketOf(name: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < name.length; index++)
    hash = Math.imul(hash ^ name.charCodeAt(index), 0x1000193);
  return ((hash ^ (hash >>> 8)) & 0xff).toString(16).padStart(2, "0");
}

// The server refuses control characters, surrogates (paired or not), private use and specials.
const ROOT = /^(\/(?!\.\.?(\/|$))[^/\p{Cc}\ud800-\uf8ff\ufff0-\u{10ffff}]+)+$/u;

export function checkRoot(root: string): void {
  if (typeof root !== "string" || !ROOT.test(root)) {
    throw new TypeError(`root must be a ZooKeeper path such as "/app/cache", not ${JSON.stringify(root)}`);
  }
}

export function znodePath(root: string, key: string): string {
  const name = encodeKey(key);
  if (name.length > MAX_NAME_BYTES) {
    const message = `a ZooKeeper key holds ${MAX_NAME_BYTES} bytes once encoded, not ${name.length}`;
    throw new StoreError("invalid_key", message);
  }
  return `${root}/${bucketOf(name)}/${name}`;
}

export function entryData(value: Uint8Array, ttlMs: number | undefined): Buffer {
  if (value.length > MAX_VALUE_BYTES) {
    throw new StoreError(
      "too_large",
      `a ZooKeeper value holds ${MAX_VALUE_BYTES} bytes, not ${value.length}`,
    );
  }
  const { buffer, byteOffset, length } = wrap(value, ttlMs);
  return Buffer.from(buffer, byteOffset, length);
}
