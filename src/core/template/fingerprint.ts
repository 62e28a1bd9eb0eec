import type { Layout } from "./layout.js";

/** FNV-1a 64 of the template's UTF-8 bytes, and of a zero byte after them where values are not escaped. */
export function fingerprintOf({ template, escape }: Pick<Layout, "template" | "escape">): string {
  let hash = 0xcbf29ce484222325n;
  // One character for each UTF-8 byte. Jest's jsdom has no TextEncoder, and a template has no lone surrogate.
  for (const byte of unescape(encodeURI(escape ? template : template + "\0"))) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte.charCodeAt(0))) * 0x100000001b3n);
  }
  return hash.toString(16).padStart(16, "0");
}
