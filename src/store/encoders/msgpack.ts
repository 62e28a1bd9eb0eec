// As a namespace, since importing a name that an old version lacks would fail before it could be told so.
import * as library from "@msgpack/msgpack";
import type { Encoder } from "../contract/encoder.js";
import { toStoreError } from "../contract/errors.js";
import { refuseOldPeer } from "../contract/old-peer.js";
import { cannotStore, toData } from "../encoding/data.js";
import { hasLoneSurrogate } from "../../support/utf8.js";

/**
 * Stores values as MessagePack. It needs the `@msgpack/msgpack` package, and refuses what would not come back
 * the same, such as a `Map`.
 *
 * @example
 * ```ts
 * import { msgpack } from "keyschema/encoders/msgpack";
 * import { createStore } from "keyschema/store";
 *
 * const store = createStore({ encoder: msgpack() });
 * await store.set("user", { id: 1 });
 * await store.get("user"); // { id: 1 }
 * ```
 */
export function msgpack(): Encoder {
  if (!writesBigints()) refuseOldPeer("@msgpack/msgpack", "3.0");
  // Without `useBigInt64`, 64-bit integers that other services wrote would be rounded.
  const packer = new library.Encoder({ useBigInt64: true });
  const decoder = new library.Decoder({ useBigInt64: true });
  return {
    encode: (value) => packer.encode(toData(value, { check })),
    decode(bytes) {
      try {
        // Binary values are views of the input: a copy keeps them apart from it, and never Buffers.
        return decoder.decode(new Uint8Array(bytes));
      } catch (error) {
        throw toStoreError("decode_failed", "The stored bytes are not valid MessagePack.", error);
      }
    },
  };
}

function writesBigints(): boolean {
  try {
    return library.encode(1n, { useBigInt64: true }).length > 0;
  } catch {
    return false;
  }
}

function check(part: unknown): void {
  const problem = findProblem(part);
  if (problem) throw cannotStore(`${problem} as MessagePack; json() can`);
}

function findProblem(part: unknown): string | undefined {
  if (part === undefined) return "undefined in an array";
  if (typeof part === "string") {
    if (hasLoneSurrogate(part)) return "a string with a lone surrogate";
    // The library drops a leading byte order mark from long strings.
    if (part.startsWith("\ufeff")) return "a string that starts with a byte order mark";
  } else if (typeof part === "bigint") {
    if (part < -(2n ** 63n) || part >= 2n ** 64n) return "a bigint past 64 bits";
  } else if (typeof part === "object" && part !== null) {
    if (part instanceof Map || part instanceof Set) return "a Map or a Set";
    if (part instanceof Date && Number.isNaN(part.getTime())) return "an invalid Date";
    // The library writes a property of this name, but refuses to read it.
    if (Object.hasOwn(part, "__proto__")) return "a property named __proto__";
  }
  return undefined;
}
