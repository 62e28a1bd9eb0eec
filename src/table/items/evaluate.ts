// Conditions and updates as DynamoDB carries them out, for the tables that have no server to do it.
import { invalidItem } from "../errors.js";
import { type AnyAttribute, type Attribute, attributeOf, type Item } from "./attribute.js";
import { addDecimals, compareDecimals, fitsDynamo } from "./decimal.js";
import type { AttributeCondition, Operator, Update } from "./driver.js";
import { checkItemSize } from "./limits.js";
import { compareText } from "./order.js";

/** Bytes as text that orders and nests as they do. */
const latin1 = (bytes: Uint8Array): string => Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");

/** `NaN`, which fails every comparison, unless both are strings, numbers or bytes. */
export function compare(a: AnyAttribute, b: AnyAttribute): number {
  if (a.S !== undefined && b.S !== undefined) return compareText(a.S, b.S);
  if (a.N !== undefined && b.N !== undefined) return compareDecimals(a.N, b.N);
  return a.B && b.B ? compareText(latin1(a.B), latin1(b.B)) : NaN;
}

const typeOf = (attribute: AnyAttribute): string => Object.keys(attribute)[0]!;

function setMembers({ SS, NS, BS }: AnyAttribute): AnyAttribute[] | undefined {
  return SS?.map((S) => ({ S })) ?? NS?.map((N) => ({ N })) ?? BS?.map((B) => ({ B }));
}

function equals(a: AnyAttribute, b: AnyAttribute | undefined): boolean {
  if (!b || typeOf(a) !== typeOf(b)) return false;
  if (a.L) return a.L.length === b.L!.length && a.L.every((member, index) => equals(member, b.L![index]));
  if (a.M) {
    const members = Object.entries(a.M);
    return (
      members.length === Object.keys(b.M!).length &&
      members.every(([name, member]) => equals(member, attributeOf(b.M, name)))
    );
  }
  const members = setMembers(a);
  if (members)
    return members.length === setMembers(b)!.length && members.every((member) => contains(b, member));
  return a.NULL ?? (a.BOOL === undefined ? compare(a, b) === 0 : a.BOOL === b.BOOL);
}

function textsOf(a: AnyAttribute, b: AnyAttribute): [string, string] | undefined {
  if (a.S !== undefined && b.S !== undefined) return [a.S, b.S];
  return a.B && b.B && [latin1(a.B), latin1(b.B)];
}

function contains(whole: AnyAttribute, part: AnyAttribute): boolean {
  const texts = textsOf(whole, part);
  return texts
    ? texts[0].includes(texts[1])
    : !!(whole.L ?? setMembers(whole))?.some((member) => equals(member, part));
}

const TESTS: Record<Operator, (stored: AnyAttribute, ...operands: Attribute[]) => boolean> = {
  eq: equals,
  ne: (stored, operand) => !equals(stored, operand),
  lt: (stored, operand) => compare(stored, operand) < 0,
  lte: (stored, operand) => compare(stored, operand) <= 0,
  gt: (stored, operand) => compare(stored, operand) > 0,
  gte: (stored, operand) => compare(stored, operand) >= 0,
  between: (stored, low, high) => compare(stored, low) >= 0 && compare(stored, high) <= 0,
  in: (stored, ...operands) => operands.some((operand) => equals(stored, operand)),
  beginsWith(stored, operand) {
    const texts = textsOf(stored, operand);
    return !!texts?.[0].startsWith(texts[1]);
  },
  contains,
  exists: () => true,
  absent: () => false,
};

export function holds(condition: AttributeCondition, item: Item | undefined): boolean {
  if ("any" in condition) return condition.any.some((part) => holds(part, item));
  if ("all" in condition) return condition.all.every((part) => holds(part, item));
  const { attribute, operator, operands } = condition;
  const stored = attributeOf(item, attribute);
  return stored ? TESTS[operator](stored, ...operands) : operator === "absent" || operator === "ne";
}

function combined(name: string, stored: AnyAttribute | undefined, operand: AnyAttribute): Attribute {
  if (!stored) return operand as Attribute;
  const type = typeOf(stored);
  if (type !== typeOf(operand)) invalidItem(`the stored ${name} has another type than what is added to it`);
  if (stored.L) return { L: [...stored.L, ...operand.L!] };
  if (stored.N !== undefined) {
    const N = addDecimals(stored.N, operand.N!);
    return fitsDynamo(N) ? { N } : invalidItem(`${name} would become a number that DynamoDB cannot hold`);
  }
  const members = [
    ...setMembers(stored)!,
    ...setMembers(operand)!.filter((member) => !contains(stored, member)),
  ];
  return { [type]: members.map(({ S, N, B }) => S ?? N ?? B) } as Attribute;
}

export function applyUpdate(item: Item | undefined, { set, add, append, remove, initial }: Update): Item {
  const result = { ...initial, ...item, ...set };
  for (const [name, operand] of Object.entries({ ...add, ...append })) {
    result[name] = combined(name, attributeOf(item, name), operand);
  }
  for (const name of remove) delete result[name];
  checkItemSize(result);
  return result;
}
