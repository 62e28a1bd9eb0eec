import type { Encoder } from "../contract/encoder.js";

/** Catches `gzip(json)` for `gzip(json())` at creation rather than at the first write. */
export function checkInner(name: string, inner: Encoder | undefined): void {
  if (typeof inner?.encode !== "function" || typeof inner.decode !== "function") {
    throw new TypeError(`${name}() needs an encoder to wrap, such as json().`);
  }
}
