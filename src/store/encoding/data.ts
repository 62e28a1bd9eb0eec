import { typeName } from "../../core/internal.js";
import { StoreError } from "../contract/errors.js";

/** Built-ins whose content is not in their properties, so that storing those would lose it. */
const OPAQUE =
  /^(RegExp|Error|DOMException|Promise|Symbol|Weak(Map|Set|Ref)|(Shared)?ArrayBuffer|DataView|(Big)?(Int|Uint|Float)\d+(Clamped)?Array|(Async)?Generator|.*Iterator|Blob|File|Headers|Request|Response|FormData|URLSearchParams|(Readable|Writable)Stream|CryptoKey)$/;

export function cannotStore(what: string): StoreError {
  return new StoreError("invalid_value", `Cannot store ${what}.`);
}

/** The classes that an encoder brings back as themselves. */
export interface KnownClasses {
  /** The name of the first class that claims the object, other than `except`. */
  nameOf(value: object, except?: string): string | undefined;
  write(name: string, value: object): unknown;
}

/** An instance of a known class, as `toData` gives it. */
export class Instance {
  readonly name: string;
  readonly data: unknown;

  constructor(name: string, data: unknown) {
    this.name = name;
    this.data = data;
  }
}

interface DataOptions {
  /** Sees every part and property name, and throws on those that its format cannot bring back. */
  check?: (part: unknown) => void;
  classes?: KnownClasses | undefined;
}

/**
 * Copies a value as primitives, arrays, plain objects, `Date`, `Uint8Array`, `Map` and `Set`, following
 * JSON's rules for `toJSON`, omitted properties, and instances of classes that are not known.
 */
export function toData(root: unknown, { check, classes }: DataOptions = {}): unknown {
  const ancestors = new Set<object>();

  /** `writer` names the class whose `write` returned the value, and which must not claim it again. */
  function copy(value: unknown, writer?: string): unknown {
    if (typeof value === "function" || typeof value === "symbol") throw cannotStore(`a ${typeof value}`);
    let data = value === 0 ? 0 : value;
    if (typeof value === "object" && value !== null) {
      if (ancestors.has(value)) throw cannotStore("a value that contains itself");
      ancestors.add(value);
      const name = classes?.nameOf(value, writer);
      data = name === undefined ? copyObject(value) : copyInstance(name, value);
      ancestors.delete(value);
    }
    check?.(data);
    return data;
  }

  function copyInstance(name: string, value: object): Instance {
    const written = classes!.write(name, value);
    if (written === undefined)
      throw cannotStore(`a value of the class ${name}: its write returned undefined`);
    return new Instance(name, copyWhole(written, name));
  }

  function copyObject(value: object): unknown {
    if (Array.isArray(value)) return Array.from(value, (item, index) => copy(replaced(item, `${index}`)));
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
      const item = replaced(property, name);
      if (item === undefined || typeof item === "function" || typeof item === "symbol") continue;
      check?.(name);
      entries.push([name, copy(item)]);
    }
    // Unlike assignment, this keeps `__proto__` an ordinary property.
    return Object.fromEntries(entries);
  }

  const copyItem = (item: unknown): unknown => copy(replaced(item, ""));

  /** A known class comes before its `toJSON`. */
  function replaced(value: unknown, name: string, writer?: string): unknown {
    const isKnown =
      typeof value === "object" && value !== null && classes?.nameOf(value, writer) !== undefined;
    return isKnown ? value : applyToJson(value, name);
  }

  function copyWhole(whole: unknown, writer?: string): unknown {
    const value = replaced(whole, "", writer);
    if (value === undefined) throw cannotStore("undefined");
    const data = copy(value, writer);
    if (typeName(data) === "Object" && !Object.keys(data as object).length)
      refuseHiddenState(value as object);
    return data;
  }

  return copyWhole(root);
}

/** For a value that would be stored as `{}`. Getters show that it has content all the same, as in `#private` fields. */
export function refuseHiddenState(value: object): void {
  for (let owner: object | null = value; owner; owner = Object.getPrototypeOf(owner) as object | null) {
    for (const [name, property] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
      const wasRead = owner === value && property.enumerable;
      if (!property.get || wasRead || name === "__proto__") continue;
      throw cannotStore(
        "a value that has getters but no properties of its own, since it would come back as {}: " +
          "give it a toJSON, or name its class in json({ classes })",
      );
    }
  }
}

function applyToJson(value: unknown, name: string): unknown {
  if (typeof value !== "object" || value === null) return value;
  const { toJSON } = value as { toJSON?: unknown };
  if (typeof toJSON !== "function") return value;
  // Dates and Buffers have a `toJSON`, but are kept as they are.
  const type = typeName(value);
  return type === "Date" || type === "Uint8Array" ? value : toJSON.call(value, name);
}
