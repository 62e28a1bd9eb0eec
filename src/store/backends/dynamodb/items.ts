// How an entry is laid out as a DynamoDB item.
import type { SdkItem } from "../../../clients/aws/dynamodb-batches.js";
import { StoreError } from "../../contract/errors.js";

export const ATTRIBUTES = { "#value": "value", "#seconds": "expires_at", "#ms": "expires_at_ms" };

const MAX_KEY_BYTES = 2048;
const MAX_ITEM_BYTES = 400 * 1024;
// Both names and numbers at their longest, since AWS gives a number's size only roughly.
const EXPIRY_BYTES = 48;

export function keyItem(pk: string, key: string): SdkItem {
  const size = Buffer.byteLength(key);
  if (size > MAX_KEY_BYTES)
    throw new StoreError("invalid_key", `A DynamoDB key holds at most 2048 bytes, and this one has ${size}`);
  return { [pk]: { S: key } };
}

export function entryItem(pk: string, key: string, value: Uint8Array, ttlMs: number | undefined): SdkItem {
  const item = keyItem(pk, key);
  const room = MAX_ITEM_BYTES - Buffer.byteLength(`${pk}${key}value`) - (ttlMs ? EXPIRY_BYTES : 0);
  if (value.length > room) {
    const message = `A DynamoDB item holds 400 KiB, which leaves ${room} bytes for this value of ${value.length}`;
    throw new StoreError("too_large", message);
  }
  item.value = { B: value };
  if (ttlMs) {
    const expiry = Date.now() + ttlMs;
    // Rounded up, so that DynamoDB's own TTL never removes an entry early.
    item.expires_at = { N: `${Math.ceil(expiry / 1000)}` };
    item.expires_at_ms = { N: `${expiry}` };
  }
  return item;
}

/** `Infinity` without an expiry. Another program may have written only the seconds. */
export function msLeft(item: SdkItem): number {
  return Number(item.expires_at_ms?.N ?? Number(item.expires_at?.N ?? Infinity) * 1000) - Date.now();
}

export function liveItemValue(item: SdkItem | undefined): Uint8Array | undefined {
  if (!item || msLeft(item) <= 0) return undefined;
  if (item.value?.B) return item.value.B;
  throw new StoreError("decode_failed", 'The DynamoDB item has no binary attribute "value"');
}

export interface Filter {
  expression: string;
  values: SdkItem;
}

/** The table may hold other programs' items, which are neither listed nor swept. */
const IS_ENTRY = "attribute_type(#value, :binary)";

export function entriesUnder(prefix: string): Filter {
  return {
    expression: prefix ? `${IS_ENTRY} AND begins_with(#pk, :prefix)` : IS_ENTRY,
    values: { ":binary": { S: "B" }, ...(prefix && { ":prefix": { S: prefix } }) },
  };
}

export function entriesExpiredBy(now: number): Filter {
  return {
    expression: `${IS_ENTRY} AND (#ms <= :ms OR (attribute_not_exists(#ms) AND #seconds <= :seconds))`,
    values: { ":binary": { S: "B" }, ":ms": { N: `${now}` }, ":seconds": { N: `${now / 1000}` } },
  };
}
