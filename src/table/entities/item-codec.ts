import { type Fields, invalidOption, isObject } from "../../core/internal.js";
import { invalidItem } from "../errors.js";
import type { AnyAttribute, Attribute, Item } from "../items/attribute.js";
import { toBigInt } from "../items/decimal.js";
import type { AttributeCondition } from "../items/driver.js";
import { checkedName, marshal, numberText, unmarshal } from "../items/marshal.js";
import { STORES_BIGINT } from "./codecs.js";

/** How an entity's fields become attributes. The protobuf plugin has one of its own. */
export interface ItemCodec {
  attributeName(field: string): string;
  /** `undefined` where the value is stored by leaving the attribute out. */
  encode(field: string, value: unknown): Attribute | undefined;
  /** A member of the field's list or set, or a part of its text, for `contains` and `beginsWith`. */
  encodePart(field: string, value: unknown): Attribute;
  /** The value as it would be read after being stored. */
  readBack(field: string, value: unknown): unknown;
  /** What an item's keys are built from, where a missing field stands for a value. */
  keyValues?(item: Fields): Fields;
  /** What `set` changes, where one field is several attributes. An `undefined` value removes one. */
  split?(field: string, value: unknown): [field: string, value: unknown][];
  /** One test of a condition, where `plain`, which compares the attribute as it is, could be wrong. */
  test?(field: string, name: string, operand: unknown, plain: () => AttributeCondition): AttributeCondition;
  /** What the field is read as where its attribute is missing or `NULL`, if it cannot be unset. */
  implied?(field: string): Attribute | undefined;
  marshal(item: Fields): Item;
  /** `hidden` are the key attributes that are no field. */
  unmarshal(item: Item, hidden: ReadonlySet<string>): Fields;
}

interface FieldCodec {
  name?: string;
  encode?(value: unknown): unknown;
  decode?(stored: unknown): unknown;
  [STORES_BIGINT]?: true;
}

function fieldCodec(field: string, setting: unknown): FieldCodec {
  const codec = typeof setting === "string" ? { name: setting } : setting;
  const { name = field, encode, decode } = Object(codec) as Fields;
  const converts = typeof encode === "function" && typeof decode === "function";
  if (!isObject(codec) || typeof name !== "string" || !name || !(converts || (!encode && !decode))) {
    invalidOption("", `attributes.${field} must be a name, or { name?, encode, decode }`);
  }
  return codec;
}

function convert(
  field: string,
  direction: "encode" | "decode",
  codec: FieldCodec | undefined,
  value: unknown,
): unknown {
  // A nullable field's codec is about the other values.
  if (!codec?.[direction] || value === null) return value;
  try {
    return codec[direction](value);
  } catch (cause) {
    invalidItem(`the codec of ${field} could not ${direction} it`, { cause });
  }
}

export function attributesCodec(attributes: Fields): ItemCodec {
  const codecs = new Map(
    Object.entries(attributes).map(([field, setting]) => [field, fieldCodec(field, setting)]),
  );
  const fieldsByName = new Map<string, string>();
  for (const [field, { name = field }] of codecs) {
    if (fieldsByName.has(name))
      invalidOption("", `${fieldsByName.get(name)} and ${field} would share the attribute ${name}`);
    fieldsByName.set(name, field);
  }

  function attributeName(field: string): string {
    const name = codecs.get(field)?.name ?? field;
    const owner = fieldsByName.get(name) ?? field;
    return owner === field
      ? checkedName(name, field)
      : invalidItem(`${field} and ${owner} would share the attribute ${name}`);
  }

  function encode(field: string, value: unknown): Attribute {
    const codec = codecs.get(field);
    const stored = convert(field, "encode", codec, value);
    return codec?.[STORES_BIGINT] && typeof stored === "bigint"
      ? { N: numberText(stored, field) }
      : marshal(stored, field);
  }

  function decode(field: string, attribute: AnyAttribute): unknown {
    const codec = codecs.get(field);
    const exact = codec?.[STORES_BIGINT] && attribute.N !== undefined ? toBigInt(attribute.N) : undefined;
    return convert(field, "decode", codec, exact ?? unmarshal(attribute, codec?.name ?? field));
  }

  return {
    attributeName,
    encode,
    encodePart: (field, value) => marshal(value, field),
    readBack: (field, value) => (codecs.get(field)?.encode ? decode(field, encode(field, value)) : value),
    marshal(fields) {
      const item: Item = {};
      for (const field of Object.keys(fields)) {
        if (fields[field] !== undefined) item[attributeName(field)] = encode(field, fields[field]);
      }
      return item;
    },
    unmarshal(item, hidden) {
      const fields: Fields = {};
      for (const name of Object.keys(item)) {
        // An attribute under a renamed field's own name is not that field.
        const field = fieldsByName.get(name) ?? (codecs.has(name) ? undefined : name);
        if (field !== undefined && field !== "__proto__" && !hidden.has(name))
          fields[field] = decode(field, item[name]!);
      }
      return fields;
    },
  };
}
