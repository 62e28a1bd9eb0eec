import { type Fields, typeName } from "../../core/internal.js";
import { invalidItem } from "../../table/errors.js";
import type { AnyAttribute, Attribute } from "../../table/items/attribute.js";
import { MAX_DEPTH } from "../../table/items/marshal.js";

/** One protobuf value to an attribute and back. `path` names the attribute in messages. */
export interface ProtoCodec {
  encode(value: unknown, path: string, depth: number): Attribute;
  decode(attribute: AnyAttribute, path: string): unknown;
}

export function badValue(path: string, expected: string, options?: { cause: unknown }): never {
  invalidItem(`${path || "the message"} must be ${expected}`, options);
}

export function badStored(path: string, expected: string, options?: { cause: unknown }): never {
  invalidItem(`the stored ${path} must be ${expected}`, options);
}

export function stored<Type extends keyof AnyAttribute>(
  attribute: AnyAttribute | undefined,
  type: Type,
  path: string,
): NonNullable<AnyAttribute[Type]> {
  return attribute?.[type] ?? badStored(path, `of type ${type}`);
}

/** The depth of a list's or a map's members. */
export function deeper(depth: number, path: string): number {
  return depth >= MAX_DEPTH
    ? invalidItem(`${path} is nested more than ${MAX_DEPTH} deep, or contains itself`)
    : depth + 1;
}

/** A `Date` or a `Map` would otherwise pass for an empty object. */
export function checkedObject(value: unknown, path: string): Fields {
  return typeName(value) === "Object" ? (value as Fields) : badValue(path, "a plain object");
}

export function checkedMessage(value: unknown, expected: string, path: string): Fields {
  const message = checkedObject(value, path);
  return (message.$typeName ?? expected) === expected ? message : badValue(path, `a ${expected}`);
}
