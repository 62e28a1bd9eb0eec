/**
 * Turns values into bytes and back. A store reports what `encode` throws as `invalid_value` and what
 * `decode` throws as `decode_failed`, unless it is a `StoreError` already.
 *
 * @example
 * ```ts
 * import { createStore, type Encoder } from "keyschema/store";
 *
 * const text: Encoder = {
 *   encode: (value) => new TextEncoder().encode(String(value)),
 *   decode: (bytes) => new TextDecoder().decode(bytes),
 * };
 * const store = createStore({ encoder: text });
 * await store.set("n", 7);
 * await store.get("n"); // "7"
 * ```
 */
export interface Encoder {
  encode(value: unknown): Uint8Array | Promise<Uint8Array>;
  /** It may return a promise. */
  decode(bytes: Uint8Array): unknown;
}
