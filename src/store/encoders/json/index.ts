import type { Encoder } from "../../contract/encoder.js";
import { StoreError, toStoreError } from "../../contract/errors.js";
import { toData } from "../../encoding/data.js";
import { isPlainJson } from "../../encoding/plain-json.js";
import { fromUtf8, toUtf8 } from "../../encoding/utf8.js";
import { fromTagged, toTagged } from "./tagged.js";

// No UTF-8 text holds this byte, so no JSON starts with it.
const MARKER = 0xff;
const VERSION = 1;
// Anything deeper goes through `toData`, which tells depth from a cycle.
const FAST_DEPTH = 64;

/**
 * The default encoder. Plain data is stored as exactly `JSON.stringify`'s text. A value that holds a `Date`,
 * `bigint`, `Uint8Array`, `Map`, `Set`, `NaN` or an infinity comes back as it went in, from a form that only
 * this library reads.
 *
 * @example
 * ```ts
 * import { json } from "keyschema/encoders/json";
 * import { createStore } from "keyschema/store";
 *
 * const store = createStore({ encoder: json() });
 * await store.set("visit", { at: new Date(0) });
 * await store.get("visit"); // { at: new Date(0) }
 * ```
 */
export function json(): Encoder {
  return { encode, decode };
}

function encode(value: unknown): Uint8Array {
  if (isPlainJson(value, FAST_DEPTH)) return toUtf8(JSON.stringify(value));
  const data = toData(value);
  if (isPlainJson(data, Infinity)) return toUtf8(JSON.stringify(data));
  // The spaces hold the header's place, which saves a copy.
  const bytes = toUtf8(`  ${JSON.stringify(toTagged(data))}`);
  bytes[0] = MARKER;
  bytes[1] = VERSION;
  return bytes;
}

function decode(bytes: Uint8Array): unknown {
  try {
    return bytes[0] === MARKER ? decodeRich(bytes) : JSON.parse(fromUtf8(bytes));
  } catch (error) {
    throw toStoreError("decode_failed", "The stored bytes are not valid JSON.", error);
  }
}

function decodeRich(bytes: Uint8Array): unknown {
  if (bytes[1] !== VERSION) {
    throw new StoreError("decode_failed", "The stored bytes are not in a known version of the JSON format.");
  }
  const value = fromTagged(JSON.parse(fromUtf8(bytes.subarray(2))));
  // It would look like a miss.
  if (value === undefined) throw new SyntaxError("The value is undefined.");
  return value;
}
