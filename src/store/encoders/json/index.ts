import { warnOfUnknownOptions } from "../../../support/options.js";
import type { Encoder } from "../../contract/encoder.js";
import { StoreError, toStoreError } from "../../contract/errors.js";
import { refuseHiddenState, toData } from "../../encoding/data.js";
import { isPlainJson } from "../../encoding/plain-json.js";
import { fromUtf8, toUtf8 } from "../../../support/utf8.js";
import { type ClassCodec, Classes } from "./classes.js";
import { fromTagged, toTagged } from "./tagged.js";

// No UTF-8 text holds this byte, so no JSON starts with it.
const MARKER = 0xff;
const VERSION = 1;
// Anything deeper goes through `toData`, which tells depth from a cycle.
const FAST_DEPTH = 64;

interface JsonOptions<Instances> {
  /**
   * Classes whose instances come back as themselves. Each name is stored with the value, so keep it
   * when you rename the class.
   */
  classes?: { readonly [Name in keyof Instances]: ClassCodec<Instances[Name]> } | undefined;
}

/**
 * The default encoder. Plain data is stored as exactly `JSON.stringify`'s text. A value that holds a `Date`,
 * `bigint`, `Uint8Array`, `Map`, `Set`, `NaN` or an infinity comes back as it went in, from a form that only
 * this library reads. So does an instance of one of `classes`.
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
 *
 * @example
 * ```ts
 * import { json } from "keyschema/encoders/json";
 * import { createStore } from "keyschema/store";
 *
 * const encoder = json({
 *   classes: {
 *     URL: {
 *       is: (value: unknown) => value instanceof URL,
 *       write: (url) => url.href,
 *       read: (href: string) => new URL(href),
 *     },
 *   },
 * });
 * const store = createStore({ encoder });
 * await store.set("home", new URL("https://example.com/a"));
 * (await store.get<URL>("home"))?.pathname; // "/a"
 * ```
 */
export function json<Instances>(options?: JsonOptions<Instances>): Encoder {
  warnOfUnknownOptions("json", options, ["classes"]);
  const classes = new Classes(options?.classes);
  return {
    // A class may claim even a plain object, so with any the quick way is closed.
    encode: classes.isEmpty ? encode : (value) => encodeData(toData(value, { classes })),
    decode: (bytes) => decode(bytes, classes),
  };
}

function encode(value: unknown): Uint8Array {
  if (!isPlainJson(value, FAST_DEPTH)) return encodeData(toData(value));
  const text = JSON.stringify(value);
  if (text === "{}") refuseHiddenState(value as object);
  return toUtf8(text);
}

function encodeData(data: unknown): Uint8Array {
  if (isPlainJson(data, Infinity)) return toUtf8(JSON.stringify(data));
  // The spaces hold the header's place, which saves a copy.
  const bytes = toUtf8(`  ${JSON.stringify(toTagged(data))}`);
  bytes[0] = MARKER;
  bytes[1] = VERSION;
  return bytes;
}

function decode(bytes: Uint8Array, classes: Classes): unknown {
  try {
    return bytes[0] === MARKER ? decodeRich(bytes, classes) : JSON.parse(fromUtf8(bytes));
  } catch (error) {
    throw toStoreError("decode_failed", "The stored bytes are not valid JSON.", error);
  }
}

function decodeRich(bytes: Uint8Array, classes: Classes): unknown {
  if (bytes[1] !== VERSION) {
    throw new StoreError("decode_failed", "The stored bytes are not in a known version of the JSON format.");
  }
  const value = fromTagged(JSON.parse(fromUtf8(bytes.subarray(2))), classes);
  // It would look like a miss.
  if (value === undefined) throw new SyntaxError("The value is undefined.");
  return value;
}
