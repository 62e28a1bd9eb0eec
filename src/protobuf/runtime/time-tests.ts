// Conditions on times that are stored as text. A fraction has any number of digits or none, and the
// letter that ends it sorts after every digit, so "10:00:00Z" is above "10:00:00.5Z" as text.
import { chunks } from "../../support/chunks.js";
import { allOf } from "../../table/entities/conditions.js";
import { invalidItem } from "../../table/errors.js";
import type { AttributeCondition, Operator } from "../../table/items/driver.js";
import { checkOperandCount } from "../../table/items/limits.js";

/** "10:00:00.500Z" is `whole` "10:00:00", `fraction` "5" and `end` "Z". */
interface TimeText {
  readonly whole: string;
  readonly fraction: string;
  readonly end: string;
}

const NANO_DIGITS = 9;
const MAX_OPERANDS = 100;
// A value has up to ten spellings, and DynamoDB takes an expression of 4 KB.
const MOST_RESPELT = 20;

export const ORDERINGS = ["lt", "lte", "gt", "gte", "between"];

function split(text: string): TimeText {
  const [whole, digits = ""] = text.slice(0, -1).split(".");
  return { whole: whole!, fraction: digits.replace(/0+$/, ""), end: text.at(-1)! };
}

const start = (whole: string, digits: string): string => (digits ? `${whole}.${digits}` : whole);

/** Every text of the same time. */
function spellings({ whole, fraction, end }: TimeText): string[] {
  const length = NANO_DIGITS - fraction.length + 1;
  return Array.from({ length }, (_, zeros) => start(whole, fraction + "0".repeat(zeros)) + end);
}

/** The earlier times that sort after this one as text: those that stop part way through its fraction. */
function cutShort({ whole, fraction, end }: TimeText): string[] {
  return Array.from(fraction, (_, length) => start(whole, fraction.slice(0, length)) + end);
}

/**
 * A test of a Timestamp or a Duration, or `undefined` where the plain test is as good.
 * `textOf` gives an operand's stored text.
 */
export function timeTest(
  attribute: string,
  name: string,
  operand: unknown,
  textOf: (value: unknown) => string,
): AttributeCondition | undefined {
  const timeOf = (value: unknown): TimeText => split(textOf(value));
  const test = (operator: Operator, ...texts: string[]): AttributeCondition => ({
    attribute,
    operator,
    operands: texts.map((S) => ({ S })),
  });
  const anyOf = (any: AttributeCondition[]): AttributeCondition => (any.length === 1 ? any[0]! : { any });
  const oneOf = (texts: string[]): AttributeCondition[] =>
    Array.from(chunks(texts, { maxCount: MAX_OPERANDS }), (chunk) => test("in", ...chunk));
  const noneOf = (texts: string[]): AttributeCondition[] => texts.map((text) => test("ne", text));

  function bound(operator: string, time: TimeText): AttributeCondition {
    const edge = start(time.whole, time.fraction);
    const below = [...cutShort(time), ...(operator === "lte" || operator === "gt" ? spellings(time) : [])];
    return operator.startsWith("l")
      ? anyOf([test("lt", edge), ...oneOf(below)])
      : allOf([test("gte", edge), ...noneOf(below)]);
  }
  // Text with an offset from UTC has no order that DynamoDB can follow, so it fails every bound.
  const inUtc = test("contains", "Z");

  if (name === "eq") return test("in", ...spellings(timeOf(operand)));
  if (name === "ne") return allOf(noneOf(spellings(timeOf(operand))));
  if (name === "in") {
    if (!Array.isArray(operand) || operand.length > MOST_RESPELT) return undefined;
    checkOperandCount(attribute, operand.length);
    return anyOf(oneOf(Array.from(operand, timeOf).flatMap(spellings)));
  }
  if (name === "between") {
    if (!Array.isArray(operand) || operand.length !== 2) return undefined;
    const [low, high] = [timeOf(operand[0]), timeOf(operand[1])];
    if (start(low.whole, low.fraction) > start(high.whole, high.fraction))
      invalidItem(`between takes [low, high], in that order, for ${attribute}`);
    return allOf([inUtc, bound("gte", low), bound("lte", high)]);
  }
  return ORDERINGS.includes(name) ? allOf([inUtc, bound(name, timeOf(operand))]) : undefined;
}
