// Reading an envelope as a backend does: an expired entry is a missing one.
import { isExpired, unwrap } from "./envelope.js";

/** A view of the bytes given, not a copy. */
export function liveValue(bytes: Uint8Array | null | undefined): Uint8Array | undefined {
  if (!bytes) return undefined;
  const entry = unwrap(bytes);
  return isExpired(entry) ? undefined : entry.value;
}

export function timeLeft(bytes: Uint8Array | null | undefined): number | undefined {
  const left = ((bytes && unwrap(bytes).expiresAt) ?? 0) - Date.now();
  return left > 0 ? left : undefined;
}

/** False for what is not an envelope, so that it is listed and can be deleted, but is never swept. */
export function hasExpired(bytes: Uint8Array | undefined): boolean {
  try {
    return bytes !== undefined && isExpired(unwrap(bytes));
  } catch {
    return false;
  }
}
