// Tests of fields whose attributes do not compare as their values do.
import { hasValue, lacksValue } from "../../table/entities/conditions.js";
import { invalidItem } from "../../table/errors.js";
import type { AnyAttribute } from "../../table/items/attribute.js";
import type { AttributeCondition } from "../../table/items/driver.js";
import type { FieldPlan } from "./message.js";
import { ORDERINGS, timeTest } from "./time-tests.js";

export function fieldTest(
  { localName, attribute, codec, part, holdsNull, timeText }: FieldPlan,
  name: string,
  operand: unknown,
  plain: () => AttributeCondition,
): AttributeCondition {
  // `NULL` is read as a missing attribute, so it is tested as one.
  if (name === "exists" && typeof operand === "boolean" && !holdsNull)
    return operand ? hasValue(attribute) : lacksValue(attribute);
  if (ORDERINGS.includes(name) && (!part || timeText === "Duration")) {
    const form = part
      ? 'a Duration, stored as text in which "10s" sorts before "9s"'
      : "stored as protobuf bytes";
    invalidItem(`${name} cannot test ${localName}, which is ${form}: use eq, or a field that is a number`);
  }
  const textOf = (value: unknown): string => (codec.encode(value, attribute, 1) as AnyAttribute).S!;
  return (timeText && timeTest(attribute, name, operand, textOf)) ?? plain();
}
