// Envelopes on an unstorage driver, with the drivers' differences evened out.
import { typeName } from "../../../core/internal.js";
import { StoreError } from "../../contract/errors.js";

export interface UnstorageDriver {
  name?: string | undefined;
  options?: unknown;
  getItem(key: string, options: object): unknown;
  getItems?(items: { key: string }[], options: object): unknown;
  setItem?(key: string, value: string, options: object): unknown;
  setItems?(items: { key: string; value: string; options: object }[], options: object): unknown;
  removeItem?(key: string, options: object): unknown;
  getKeys(base: string, options: object): string[] | Promise<string[]>;
}

// Text, because not every driver has raw methods. The start keeps a driver from parsing it as JSON,
// and the end shows a half-written file for what it is.
const START = "ks:";
const END = ".";
const MAX_TTL_SECONDS = 2 ** 31 - 1;

export function toText(envelope: Uint8Array): string {
  return START + Buffer.from(envelope.buffer, envelope.byteOffset, envelope.length).toString("base64") + END;
}

export function isWhole(stored: unknown): stored is string {
  return typeof stored === "string" && stored.startsWith(START) && stored.endsWith(END);
}

export function fromText(stored: unknown): Uint8Array | undefined {
  if (stored === null || stored === undefined) return undefined;
  if (isWhole(stored)) return Buffer.from(stored.slice(START.length, -END.length), "base64");
  throw new StoreError("decode_failed", "The stored value is incomplete, or another program's.");
}

/** The fs drivers resolve to their errors instead of rejecting. */
export async function callDriver(call: () => unknown): Promise<unknown> {
  try {
    const result = await call();
    if (typeName(result) === "Error") throw result;
    return result;
  } catch (cause) {
    if ((Object(cause) as { code?: unknown }).code !== "ENAMETOOLONG") throw cause;
    throw new StoreError("invalid_key", "The encoded key is too long for a file name", { cause });
  }
}

/** Lets a driver with a TTL of its own free the entry, a little after the envelope has expired. */
export function writeOptions(driver: UnstorageDriver, ttlMs = Infinity): { ttl?: number } {
  const ttl = Math.ceil(ttlMs / 1000) + 1;
  if (ttl <= MAX_TTL_SECONDS) return { ttl };
  // 0 turns off the driver's default.
  return "ttl" in Object(driver.options) ? { ttl: 0 } : {};
}

/** Whether two writes of one key at once could mix their bytes, as they can in a file. */
export function writesInPlace(driver: UnstorageDriver): boolean {
  if (driver.name === "overlay")
    return (driver.options as { layers: UnstorageDriver[] }).layers.some(writesInPlace);
  return driver.name === "fs" || driver.name === "fs-lite";
}
