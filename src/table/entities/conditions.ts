import { isObject } from "../../core/internal.js";
import { invalidItem } from "../errors.js";
import type { AnyAttribute, Attribute } from "../items/attribute.js";
import type { AttributeCondition, Operator } from "../items/driver.js";
import { compare } from "../items/evaluate.js";
import { checkOperandCount } from "../items/limits.js";
import type { ItemCodec } from "./item-codec.js";

const OPERATORS = ["eq", "ne", "lt", "lte", "gt", "gte", "between", "in", "beginsWith", "contains", "exists"];

function toTest(codec: ItemCodec, field: string, name: string, operand: unknown): AttributeCondition {
  const attribute = codec.attributeName(field);
  const test = (operator: string, ...operands: Attribute[]): AttributeCondition => ({
    attribute,
    operator: operator as Operator,
    operands,
  });
  const refuse: (expected: string) => never = (expected) =>
    invalidItem(`${name} takes ${expected} for ${field}`);
  // Dropping a test whose operand is missing would let a write through.
  const encode = (value: unknown): Attribute =>
    (value === undefined ? undefined : codec.encode(field, value)) ?? refuse("a value");
  const ordered = (value: unknown): Attribute => {
    const encoded = encode(value);
    return compare(encoded, encoded) === 0 ? encoded : refuse("a string, a number or bytes");
  };

  switch (name) {
    case "exists":
      return typeof operand === "boolean" ? test(operand ? "exists" : "absent") : refuse("true or false");
    case "eq":
    case "ne":
      return test(name, encode(operand));
    case "lt":
    case "lte":
    case "gt":
    case "gte":
      return test(name, ordered(operand));
    case "between": {
      if (!Array.isArray(operand) || operand.length !== 2) refuse("[low, high]");
      const [low, high] = [ordered(operand[0]), ordered(operand[1])];
      return compare(low, high) <= 0
        ? test(name, low, high)
        : refuse("[low, high], of one type and in that order");
    }
    case "in":
      if (!Array.isArray(operand)) refuse("an array");
      checkOperandCount(field, operand.length);
      return test(name, ...Array.from(operand, encode));
    case "beginsWith": {
      const start: AnyAttribute = codec.encodePart(field, operand);
      return (start.S ?? start.B) === undefined
        ? refuse("a string or bytes")
        : test(name, start as Attribute);
    }
    case "contains":
      return test(name, codec.encodePart(field, operand));
    default:
      invalidItem(`${name} is not a test for ${field}: use ${OPERATORS.join(", ")}`);
  }
}

export const present = (attribute: string): AttributeCondition => ({
  attribute,
  operator: "exists",
  operands: [],
});
export const absent = (attribute: string): AttributeCondition => ({
  attribute,
  operator: "absent",
  operands: [],
});

export const equals = (attribute: string, value: Attribute): AttributeCondition => ({
  attribute,
  operator: "eq",
  operands: [value],
});

export const hasValue = (attribute: string): AttributeCondition => ({
  all: [present(attribute), { attribute, operator: "ne", operands: [{ NULL: true }] }],
});
export const lacksValue = (attribute: string): AttributeCondition => ({
  any: [absent(attribute), equals(attribute, { NULL: true })],
});

export function allOf(parts: readonly AttributeCondition[]): AttributeCondition {
  return parts.length === 1 ? parts[0]! : { all: parts };
}

/** Gives what to ask in place of one test of one field. `name` is the caller's, such as `eq`. */
type Rewrite = (field: string, test: AttributeCondition, name: string) => AttributeCondition;

/** From the user's condition, in fields and values, to one in attributes. */
export function toCondition(
  codec: ItemCodec,
  condition: unknown,
  rewrite: Rewrite = (_, test) => test,
): AttributeCondition {
  if (!isObject(condition) || Array.isArray(condition) || !Object.keys(condition).length) {
    invalidItem("a condition maps fields to tests, as in { id: { exists: false } }");
  }
  const parts = Object.entries(condition).flatMap(
    ([field, tests]): AttributeCondition | AttributeCondition[] => {
      // A field may be called any or all: its tests are not an array.
      if ((field === "any" || field === "all") && Array.isArray(tests)) {
        if (!tests.length) invalidItem(`${field} needs at least one condition`);
        const members = Array.from(tests, (member) => toCondition(codec, member, rewrite));
        return field === "all" || members.length === 1 ? members : { any: members };
      }
      const entries = isObject(tests) ? Object.entries(tests) : [];
      if (!entries.length) invalidItem(`the condition on ${field} needs a test, as in { eq: value }`);
      return entries.map(([name, operand]) => {
        const plain = (): AttributeCondition => toTest(codec, field, name, operand);
        return rewrite(field, codec.test ? codec.test(field, name, operand, plain) : plain(), name);
      });
    },
  );
  return allOf(parts);
}
