// Plain data to attributes and back. `path` names the value in messages.
import { type Fields, LONE_SURROGATE, typeName } from "../../core/internal.js";
import { invalidItem } from "../errors.js";
import type { AnyAttribute, Attribute, Item } from "./attribute.js";
import { fitsDynamo, toNumber } from "./decimal.js";

export const MAX_DEPTH = 32;

export function checkedText(text: string, path: string): string {
  return LONE_SURROGATE.test(text)
    ? invalidItem(`${path} has a lone surrogate, which UTF-8 cannot hold`)
    : text;
}

export function numberText(value: number | bigint, path: string): string {
  const text = String(value);
  const fits =
    Number.isSafeInteger(value) ||
    ((typeof value === "bigint" || Number.isFinite(value)) && fitsDynamo(text));
  return fits
    ? text
    : invalidItem(
        `${path} is a number that DynamoDB cannot hold: it keeps 38 digits, from 1e-130 to below 1e126`,
      );
}

/** The AWS SDK would take `__proto__` for the prototype. */
export function checkedName(name: string, path: string): string {
  return name === "" || name === "__proto__"
    ? invalidItem(`${path} has a name that cannot be stored`)
    : checkedText(name, path);
}

const isBytes = (value: unknown): value is Uint8Array => typeName(value) === "Uint8Array";

function marshalSet(set: Set<unknown>, path: string): Attribute {
  const members = [...set];
  if (!members.length) invalidItem(`${path} is an empty set, which DynamoDB cannot hold: leave it out`);
  if (members.every((member) => typeof member === "string"))
    return { SS: members.map((text) => checkedText(text, path)) };
  if (members.every((member) => typeof member === "number"))
    return { NS: members.map((n) => numberText(n, path)) };
  if (!members.every(isBytes))
    invalidItem(`${path} must be a set of only strings, only numbers or only bytes`);
  if (new Set(members.map(String)).size < members.length) invalidItem(`${path} holds the same bytes twice`);
  return { BS: members.map((bytes) => new Uint8Array(bytes)) };
}

export function marshal(value: unknown, path: string, depth = 1): Attribute {
  // DynamoDB counts the innermost value as a level, whatever its type.
  if (depth > MAX_DEPTH) invalidItem(`${path} is nested more than ${MAX_DEPTH} deep, or contains itself`);
  if (typeof value === "string") return { S: checkedText(value, path) };
  if (typeof value === "number") return { N: numberText(value, path) };
  if (typeof value === "boolean") return { BOOL: value };
  if (value === null) return { NULL: true };
  if (Array.isArray(value))
    return { L: Array.from(value, (member, index) => marshal(member, `${path}[${index}]`, depth + 1)) };

  const type = typeName(value);
  if (type === "Uint8Array") return { B: new Uint8Array(value as Uint8Array) };
  if (type === "Set") return marshalSet(value as Set<unknown>, path);
  if (type === "Undefined") invalidItem(`${path} is undefined`);
  if (type !== "Object")
    invalidItem(`${path} is a ${type}, which would not come back as it is: give the field a codec`);
  const members: Item = {};
  for (const name of Object.keys(value as Fields)) {
    const member = (value as Fields)[name];
    if (member !== undefined)
      members[checkedName(name, path)] = marshal(member, `${path}.${name}`, depth + 1);
  }
  return { M: members };
}

export function exactNumber(text: string, path: string): number {
  return (
    toNumber(text) ??
    invalidItem(
      `the stored ${path} does not fit a JavaScript number: give the field a codec such as bigintNumber`,
    )
  );
}

export function unmarshal(attribute: AnyAttribute, path: string): unknown {
  if (attribute.S !== undefined) return attribute.S;
  if (attribute.N !== undefined) return exactNumber(attribute.N, path);
  if (attribute.BOOL !== undefined) return attribute.BOOL;
  const { L, M, B, SS, NS, BS } = attribute;
  if (L) return L.map((member, index) => unmarshal(member, `${path}[${index}]`));
  if (M)
    return Object.fromEntries(Object.keys(M).map((name) => [name, unmarshal(M[name]!, `${path}.${name}`)]));
  if (B) return new Uint8Array(B);
  if (SS) return new Set(SS);
  if (NS) return new Set(NS.map((text) => exactNumber(text, path)));
  if (BS) return new Set(BS.map((bytes) => new Uint8Array(bytes)));
  return attribute.NULL ? null : invalidItem(`the stored ${path} has an unknown type`);
}
