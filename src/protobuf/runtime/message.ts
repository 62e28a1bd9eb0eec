// A message to its attributes and back, by a plan.
import { create, type DescMessage } from "@bufbuild/protobuf";
import type { Fields } from "../../core/internal.js";
import { invalidItem } from "../../table/errors.js";
import { type Attribute, attributeOf, type Item } from "../../table/items/attribute.js";
import { badValue, checkedMessage, checkedObject, deeper, stored, type ProtoCodec } from "./proto-codec.js";
import { keepUnknown, withUnknown } from "./unknown-attributes.js";

export interface FieldPlan {
  readonly localName: string;
  /** The local name of the oneof that holds the field. */
  readonly oneof: string | undefined;
  readonly attribute: string;
  /** `undefined` for a field that can be unset. */
  readonly zero: unknown;
  readonly isSet: boolean;
  /** Whether `NULL` is a value of the field. Otherwise it stands for a missing attribute. */
  readonly holdsNull: boolean;
  /** The well-known type of a time that is stored as text. */
  readonly timeText: "Timestamp" | "Duration" | undefined;
  readonly codec: ProtoCodec;
  /** Of one element, where a condition can look inside the attribute. */
  readonly part: ProtoCodec | undefined;
}

export interface MessagePlan {
  readonly desc: DescMessage;
  /** Without the skipped ones. */
  readonly fields: readonly FieldPlan[];
  /** The attributes of `fields`, if a message is to carry the others from a read to a write. */
  readonly known: ReadonlySet<string> | undefined;
}

const join = (path: string, name: string): string => (path ? `${path}.${name}` : name);

/** An unset proto2 field shows its default through the prototype. */
export function ownValue(message: Fields, localName: string, zero: unknown): unknown {
  if (zero !== undefined) return message[localName] ?? zero;
  return Object.hasOwn(message, localName) ? (message[localName] ?? undefined) : undefined;
}

/** `undefined` unless the oneof holds this field. */
export function caseValue(choice: unknown, field: FieldPlan, path: string): unknown {
  if (choice == null || checkedObject(choice, join(path, field.oneof!)).case !== field.localName)
    return undefined;
  return (choice as Fields).value ?? badValue(join(path, field.attribute), "given a value");
}

export function encodeField(
  field: FieldPlan,
  value: unknown,
  path: string,
  depth: number,
): Attribute | undefined {
  // DynamoDB has no empty set.
  return value === undefined || (field.isSet && Array.isArray(value) && !value.length)
    ? undefined
    : field.codec.encode(value, join(path, field.attribute), depth);
}

export function encodeMessage(plan: MessagePlan, init: unknown, path: string, depth: number): Item {
  const message = checkedMessage(init, plan.desc.typeName, path);
  const item: Item = {};
  for (const field of plan.fields) {
    const value =
      field.oneof === undefined
        ? ownValue(message, field.localName, field.zero)
        : caseValue(message[field.oneof], field, path);
    const attribute = encodeField(field, value, path, depth);
    if (attribute) item[field.attribute] = attribute;
  }
  return plan.known ? withUnknown(item, message) : item;
}

export function decodeMessage(
  plan: MessagePlan,
  item: Item,
  path: string,
  hidden?: ReadonlySet<string>,
): Fields {
  const message = create(plan.desc) as Fields;
  for (const { attribute: name, codec, localName, oneof, holdsNull } of plan.fields) {
    const attribute = attributeOf(item, name);
    if (!attribute || (attribute.NULL && !holdsNull) || hidden?.has(name)) continue;
    const value = codec.decode(attribute, join(path, name));
    if (oneof === undefined) message[localName] = value;
    else if ((message[oneof] as Fields).case === undefined) message[oneof] = { case: localName, value };
    else invalidItem(`the stored ${join(path, name)} is a second case of the oneof ${oneof}`);
  }
  const { known } = plan;
  if (known) keepUnknown(message, item, (name) => known.has(name) || !!hidden?.has(name));
  return message;
}

/** The plan is asked for on first use, since a message can contain itself. */
export function nestedCodec(getPlan: () => MessagePlan): ProtoCodec {
  let plan: MessagePlan | undefined;
  return {
    encode(value, path, depth) {
      plan ??= getPlan();
      return { M: encodeMessage(plan, value, path, deeper(depth, path)) };
    },
    decode(attribute, path) {
      plan ??= getPlan();
      return decodeMessage(plan, stored(attribute, "M", path), path);
    },
  };
}
