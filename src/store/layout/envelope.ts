// A value with its expiry, for servers that have no other place for an exact one:
// a version byte, the expiry in Unix milliseconds (64 bits, big-endian, 0 for never), the value.
import { StoreError } from "../contract/errors.js";

const VERSION = 1;
export const ENVELOPE_HEADER_BYTES = 9;

export interface Unwrapped {
  /** A view of the bytes given, not a copy. */
  value: Uint8Array;
  expiresAt: number | undefined;
}

export function wrap(value: Uint8Array, ttlMs?: number): Uint8Array {
  const bytes = new Uint8Array(ENVELOPE_HEADER_BYTES + value.length);
  bytes[0] = VERSION;
  if (ttlMs !== undefined) {
    const expiresAt = Math.min(Date.now() + ttlMs, Number.MAX_SAFE_INTEGER);
    new DataView(bytes.buffer).setBigUint64(1, BigInt(expiresAt));
  }
  bytes.set(value, ENVELOPE_HEADER_BYTES);
  return bytes;
}

export function unwrap(bytes: Uint8Array): Unwrapped {
  const { buffer, byteOffset, length } = bytes;
  if (length < ENVELOPE_HEADER_BYTES) {
    throw new StoreError("decode_failed", "The stored value is too short to hold an expiry envelope.");
  }
  if (bytes[0] !== VERSION) {
    throw new StoreError("decode_failed", `The stored value has the unknown envelope version ${bytes[0]}.`);
  }
  return {
    value: new Uint8Array(buffer, byteOffset + ENVELOPE_HEADER_BYTES, length - ENVELOPE_HEADER_BYTES),
    expiresAt: Number(new DataView(buffer, byteOffset).getBigUint64(1)) || undefined,
  };
}

export function isExpired({ expiresAt }: Pick<Unwrapped, "expiresAt">): boolean {
  return expiresAt !== undefined && expiresAt <= Date.now();
}
