import type { Fields } from "../../core/internal.js";
import { type KeyPlans, uses } from "../../table/entities/definition.js";
import type { ItemCodec } from "../../table/entities/item-codec.js";
import { invalidItem } from "../../table/errors.js";
import { fieldTest } from "./field-tests.js";
import {
  caseValue,
  decodeMessage,
  encodeField,
  encodeMessage,
  type FieldPlan,
  type MessagePlan,
  ownValue,
} from "./message.js";
import { zeroOf } from "./message-plan.js";
import { badValue, checkedObject } from "./proto-codec.js";

const nameOf = ({ oneof, localName }: FieldPlan): string => (oneof ? `${oneof}.${localName}` : localName);

/** What an entity needs to store messages, and to test and change their fields by local name. */
export function entityCodec(
  plan: MessagePlan,
  { pk, sk }: KeyPlans,
): ItemCodec & Required<Pick<ItemCodec, "keyValues">> {
  const { desc } = plan;
  const fields = new Map(plan.fields.map((field) => [nameOf(field), field]));
  const oneofs = new Map(desc.oneofs.map((oneof) => [oneof.localName, oneof]));
  const inKeys = desc.fields
    .filter(({ localName, oneof }) => !oneof && (uses(pk, localName) || uses(sk, localName)))
    .map((field) => ({ localName: field.localName, zero: zeroOf(field) }));

  function fieldOf(name: string): FieldPlan {
    if (oneofs.has(name))
      invalidItem(`${name} is a oneof, which can be set but not tested, added to or removed`);
    return fields.get(name) ?? invalidItem(`${name} is not a stored field of ${desc.typeName}`);
  }

  return {
    attributeName: (name) => fieldOf(name).attribute,
    encode: (name, value) => encodeField(fieldOf(name), value, "", 1),
    encodePart(name, value) {
      const { part, attribute } = fieldOf(name);
      if (!part) invalidItem(`${name} is stored as protobuf bytes, which a condition cannot look into`);
      return part.encode(value, attribute, 2);
    },
    readBack(name, value) {
      const field = fields.get(name);
      return field
        ? field.codec.decode(field.codec.encode(value, field.attribute, 1), field.attribute)
        : value;
    },
    keyValues(message) {
      const values: Fields = {};
      for (const { localName, zero } of inKeys) values[localName] = ownValue(message, localName, zero);
      return values;
    },
    split(name, value) {
      const oneof = oneofs.get(name);
      if (!oneof) return [[name, value]];
      const chosen = checkedObject(value, name).case;
      if (chosen !== undefined && !oneof.fields.some(({ localName }) => localName === chosen))
        badValue(name, "one of its cases");
      return plan.fields
        .filter((field) => field.oneof === name)
        .map((field) => [nameOf(field), caseValue(value, field, "")]);
    },
    test(name, test, operand, plain) {
      const isKeyField = inKeys.some(({ localName }) => localName === name);
      return isKeyField ? plain() : fieldTest(fieldOf(name), test, operand, plain);
    },
    implied(name) {
      const field = fieldOf(name);
      return encodeField(field, field.zero, "", 1);
    },
    marshal: (message) => encodeMessage(plan, message, "", 1),
    unmarshal: (item, hidden) => decodeMessage(plan, item, "", hidden),
  };
}
