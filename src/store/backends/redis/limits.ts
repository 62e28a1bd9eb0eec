import { bytesOf } from "../../../clients/redis/bytes.js";
import { StoreError } from "../../contract/errors.js";

// Past this Redis drops the connection, failing other callers' commands too.
const MAX_BYTES = 512 * 1024 * 1024;

export function checkKeySize(key: string): void {
  // A UTF-16 unit takes at most three bytes, so ordinary keys need no counting.
  if (key.length * 3 > MAX_BYTES && bytesOf(key).length > MAX_BYTES)
    throw new StoreError("invalid_key", "A Redis key holds at most 512 MiB");
}

export function checkedValue(value: Uint8Array): Uint8Array {
  if (value.length > MAX_BYTES)
    throw new StoreError(
      "too_large",
      `A Redis value holds at most 512 MiB, and this one has ${value.length} bytes`,
    );
  return value;
}
