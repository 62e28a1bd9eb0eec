import { utf8 } from "../utf8.js";
import type { Layout } from "./layout.js";

/** FNV-1a 64 of the template's UTF-8 bytes, and of a zero byte after them where values are not escaped. */
export function fingerprintOf({ template, escape }: Pick<Layout, "template" | "escape">): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of utf8(escape ? template : template + "\0")) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  }
  return hash.toString(16).padStart(16, "0");
}
