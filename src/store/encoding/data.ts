import { typeName } from "../../core/internal.js";
import { StoreError } from "../contract/errors.js";

/** Built-ins whose content is not in their properties, so that storing those would lose it. */
const OPAQUE =
  /^(RegExp|Error|DOMException|Promise|Symbol|Weak(Map|Set|Ref)|(Shared)?ArrayBuffer|DataView|(Big)?(Int|Uint|Float)\d+(Clamped)?Array|(Async)?Generator|.*Iterator|Blob|File|Headers|Request|Response|FormData|URLSearchParams|(Readable|Writable)Stream|CryptoKey)$/;

export function cannotStore(what: string): StoreError {
  return new StoreError("invalid_value", `Cannot store ${what}.`);
}

/**
 * Copies a value as primitives, arrays, plain objects, `Date`, `Uint8Array`, `Map` and `Set`, following
 * JSON's rules for `toJSON`, class instances and omitted properties. `check` sees every part and property
 * name, and throws on those that its format cannot bring back.
 */
export function toData(root: unknown, check?: (part: unknown) => void): unknown {
  const ancestors = new Set<object>();

  function copy(value: unknown): unknown {
    if (typeof value === "function" || typeof value === "symbol") throw cannotStore(`a ${typeof value}`);
    let data = value === 0 ? 0 : value;
    if (typeof value === "object" && value !== null) {
      if (ancestors.has(value)) throw cannotStore("a value that contains itself");
      ancestors.add(value);
      data = copyObject(value);
      ancestors.delete(value);
    }
    check?.(data);
    return data;
  }

  function copyObject(value: object): unknown {
    if (Array.isArray(value)) return Array.from(value, (item, index) => copy(applyToJson(item, `${index}`)));
    const type = typeName(value);
    switch (type) {
      case "Date":
        return new Date((value as Date).getTime());
      case "Uint8Array":
        return new Uint8Array(value as Uint8Array);
      case "Map":
        return new Map(Array.from(value as Map<unknown, unknown>, ([k, v]) => [copyItem(k), copyItem(v)]));
      case "Set":
        return new Set(Array.from(value as Set<unknown>, copyItem));
      case "Number":
      case "String":
      case "Boolean":
      case "BigInt":
        return value.valueOf();
    }
    if (OPAQUE.test(type)) throw cannotStore(`a value of type ${type}`);
    const entries: [string, unknown][] = [];
    for (const [name, property] of Object.entries(value)) {
      const item = applyToJson(property, name);
      if (item === undefined || typeof item === "function" || typeof item === "symbol") continue;
      check?.(name);
      entries.push([name, copy(item)]);
    }
    // Unlike assignment, this keeps `__proto__` an ordinary property.
    return Object.fromEntries(entries);
  }

  const copyItem = (item: unknown): unknown => copy(applyToJson(item, ""));

  const value = applyToJson(root, "");
  if (value === undefined) throw cannotStore("undefined");
  return copy(value);
}

function applyToJson(value: unknown, name: string): unknown {
  if (typeof value !== "object" || value === null) return value;
  const { toJSON } = value as { toJSON?: unknown };
  if (typeof toJSON !== "function") return value;
  // Dates and Buffers have a `toJSON`, but are kept as they are.
  const type = typeName(value);
  return type === "Date" || type === "Uint8Array" ? value : toJSON.call(value, name);
}
