// DynamoDB's limits. Every table has them, so that what works in memory works in production.
import { utf8 } from "../../core/internal.js";
import { invalidItem, TableError } from "../errors.js";
import type { AnyAttribute, Item } from "./attribute.js";
import { parseDecimal, significantDigits } from "./decimal.js";

const MAX_ITEM_BYTES = 400 * 1024;
const MAX_KEY_BYTES = { pk: 2048, sk: 1024 };

interface Scale {
  text(text: string): number;
  number(text: string): number;
}

const AT_MOST: Scale = { text: (text) => text.length * 3, number: () => 22 };
const EXACTLY: Scale = {
  text: (text) => utf8(text).length,
  // A byte for the exponent, one for each pair of digits as they lie about the point, and one for a minus.
  number(text) {
    const decimal = parseDecimal(text);
    const digits = significantDigits(decimal) + Math.abs(decimal.exponent % 2);
    return decimal.units ? 1 + Math.ceil(digits / 2) + +(decimal.units < 0n) : 1;
  },
};

function sum<Member>(members: readonly Member[], sizeOf: (member: Member) => number): number {
  return members.reduce((total, member) => total + sizeOf(member), 0);
}

function sizeOf({ S, N, B, L, M, SS, NS, BS }: AnyAttribute, scale: Scale): number {
  if (S !== undefined) return scale.text(S);
  if (N !== undefined) return scale.number(N);
  if (L) return 3 + sum(L, (member) => 1 + sizeOf(member, scale));
  if (M) return 3 + Object.keys(M).length + itemSize(M, scale);
  if (SS) return sum(SS, (text) => scale.text(text));
  if (NS) return sum(NS, (text) => scale.number(text));
  if (BS) return sum(BS, (bytes) => bytes.length);
  return B?.length ?? 1;
}

function itemSize(item: Item, scale: Scale): number {
  return sum(Object.keys(item), (name) => scale.text(name) + sizeOf(item[name]!, scale));
}

export function checkItemSize(item: Item): void {
  if (itemSize(item, AT_MOST) <= MAX_ITEM_BYTES) return;
  const size = itemSize(item, EXACTLY);
  if (size > MAX_ITEM_BYTES)
    throw new TableError(
      "too_large",
      `an item holds at most ${MAX_ITEM_BYTES} bytes, and this one has ${size}`,
    );
}

export function fitsKey(part: "pk" | "sk", key: string): boolean {
  return AT_MOST.text(key) <= MAX_KEY_BYTES[part] || EXACTLY.text(key) <= MAX_KEY_BYTES[part];
}

export function checkedKey(part: "pk" | "sk", key: string): string {
  if (fitsKey(part, key)) return key;
  throw new TableError(
    "too_large",
    `${part} holds at most ${MAX_KEY_BYTES[part]} bytes, and this one has ${EXACTLY.text(key)}`,
  );
}

export function checkOperandCount(field: string, count: number): void {
  if (count < 1 || count > 100) invalidItem(`in takes from 1 to 100 values for ${field}`);
}
