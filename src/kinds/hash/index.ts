import { canonicalJson } from "./canonical-json.js";
import { sha256 } from "./sha256.js";

const WIDTH = 32;

/**
 * A kind for filters and long text: the first 32 hex digits of the SHA-256 of the value's canonical
 * JSON (RFC 8785). The order of properties makes no difference, so `{ a: 1, b: 1 }` and
 * `{ b: 1, a: 1 }` give one key. Where it matters, as in a sort order, pass `Object.entries(sort)`.
 *
 * @example
 * ```ts
 * import { schema } from "keyschema";
 * import { hash } from "keyschema/hash";
 *
 * const searchKey = schema("search:<query:hash>", { kinds: { hash } });
 * searchKey.build({ query: { q: "tea", page: 2 } }); // "search:0e62ed0b90a46c2f211c2439329e801f"
 * ```
 */
export const hash: { readonly write: (value: unknown) => string; readonly width: 32 } = Object.freeze({
  write: (value: unknown) => sha256(canonicalJson(value)).slice(0, WIDTH),
  width: WIDTH,
});
