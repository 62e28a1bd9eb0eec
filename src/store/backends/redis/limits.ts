import { StoreError } from "../../contract/errors.js";

// Past this Redis drops the connection, failing other callers' commands too.
const MAX_BYTES = 512 * 1024 * 1024;

export function checkKeySize(key: string): void {
  // A UTF-16 unit takes at most three bytes, so ordinary keys need no counting.
  if (key.length * 3 > MAX_BYTES && Buffer.byteLength(key) > MAX_BYTES)
    throw new StoreError("invalid_key", "A Redis key holds at most 512 MiB");
}

/** The same memory as a `Buffer`, the only kind of bytes that both clients send as they are. */
export function checkedValue(value: Uint8Array): Buffer {
  if (value.length > MAX_BYTES)
    throw new StoreError(
      "too_large",
      `A Redis value holds at most 512 MiB, and this one has ${value.length} bytes`,
    );
  return Buffer.isBuffer(value) ? value : Buffer.from(value.buffer, value.byteOffset, value.length);
}
