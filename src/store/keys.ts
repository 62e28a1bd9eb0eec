import { LONE_SURROGATE, typeName } from "../core/internal.js";
import { StoreError } from "./contract/errors.js";

export function checkKey(key: unknown, what = "a key"): string {
  if (typeof key !== "string")
    throw new StoreError("invalid_key", `${what} must be a string, not this ${typeName(key)}`);
  if (!key) throw new StoreError("invalid_key", `${what} cannot be empty`);
  // UTF-8 has no form for one, so two such keys would become the same key.
  if (LONE_SURROGATE.test(key)) throw new StoreError("invalid_key", `${what} cannot hold a lone surrogate`);
  return key;
}

export function itemsOf(items: unknown, what: string): unknown[] {
  // A string is iterable too, and would pass for a list of one-letter keys.
  if (typeof items === "string" || !(Symbol.iterator in Object(items))) {
    throw new StoreError("invalid_value", `expected an array of ${what}, not this ${typeName(items)}`);
  }
  return [...(items as Iterable<unknown>)];
}

export function keysOf(items: unknown, toKey: (item: unknown) => string): string[] {
  return itemsOf(items, "keys").map((item) => toKey(item));
}

export function keyedEntriesOf(items: unknown, toKey: (item: unknown) => string): [string, unknown][] {
  return itemsOf(items, "[key, value] pairs").map((entry) => {
    if (!Array.isArray(entry))
      throw new StoreError("invalid_value", "each entry must be a [key, value] pair");
    return [toKey(entry[0]), entry[1]];
  });
}
