// A message to the item that protoc-gen-dynamo's code writes, and back.
import {
  create,
  type DescField,
  type DescMessage,
  fromBinary,
  type Message,
  ScalarType,
  toBinary,
} from "@bufbuild/protobuf";
import { scalarZeroValue } from "@bufbuild/protobuf/reflect";
import {
  bindFields,
  type Fields,
  fixedTexts,
  invalidOption,
  isObject,
  type Plan,
  planOf,
  utf8,
} from "../../../core/internal.js";
import { uses } from "../../../table/entities/definition.js";
import { invalidItem } from "../../../table/errors.js";
import { attributeOf, type Item } from "../../../table/items/attribute.js";
import { ownValue } from "../message.js";
import { badStored, badValue, checkedMessage, stored } from "../proto-codec.js";
import { type Exposed, exposedOf } from "./exposed.js";
import type { GoLayout } from "./types.js";
import { xxhash64 } from "./xxhash.js";
import { fromStored, toStored } from "./zstd.js";

/** What Go's getter gives: the default of an unset scalar, and `undefined` for an unset message. */
function valueOf(message: Fields, field: DescField): unknown {
  const { localName, oneof } = field;
  const choice = oneof && (message[oneof.localName] as Fields | undefined);
  const value = choice?.case === localName ? choice.value : ownValue(message, localName, undefined);
  if (value !== undefined) return value;
  if (field.fieldKind === "list") return [];
  if (field.fieldKind === "enum") return field.getDefaultValue() ?? field.enum.values[0]!.number;
  if (field.fieldKind !== "scalar") return undefined;
  return field.getDefaultValue() ?? scalarZeroValue(field.scalar, field.longAsString);
}

export class GoItems {
  readonly desc: DescMessage;
  readonly layout: GoLayout;
  /** By attribute. One without a plan is always empty. */
  readonly keyPlans: ReadonlyMap<string, Plan | undefined>;
  /** `version` comes first. */
  readonly exposed: readonly Exposed[];
  readonly deleted: DescField | undefined;
  readonly #keyFields: readonly DescField[];
  readonly #version: DescField | undefined;

  constructor(desc: DescMessage, layout: GoLayout) {
    const { keys = {}, exposed = {}, version, deleted } = layout;
    const fieldNamed = (name: string): DescField =>
      desc.fields.find((field) => field.name === name) ??
      invalidOption("", `${desc.typeName} has no field ${name}: generate its code again`);
    this.desc = desc;
    this.layout = layout;
    this.keyPlans = new Map(Object.entries(keys).map(([name, key]) => [name, key ? planOf(key) : undefined]));
    const plans = [...this.keyPlans.values()];
    this.#keyFields = desc.fields.filter(({ localName }) => plans.some((plan) => uses(plan, localName)));
    this.#version = version === undefined ? undefined : fieldNamed(version);
    this.deleted = deleted === undefined ? undefined : fieldNamed(deleted);
    this.exposed = [
      ...(this.#version ? [exposedOf(this.#version, "version", "unix_nano")] : []),
      ...Object.entries(exposed).map(([name, { field, as }]) => exposedOf(fieldNamed(field), name, as)),
    ];
  }

  /** A key field's value as it is read from `value`. */
  readBack(name: string, value: unknown): unknown {
    const scalar = this.#keyFields.find(({ localName }) => localName === name)?.scalar;
    if (scalar === ScalarType.FLOAT && typeof value === "number") return Math.fround(value);
    // A 64-bit integer may be held as text, and Go would write "007" as 7.
    const isIntegerText = scalar !== undefined && scalar !== ScalarType.STRING && typeof value === "string";
    return isIntegerText && /^-?\d+$/.test(value) ? String(BigInt(value)) : value;
  }

  keyValues(message: Fields): Fields {
    const values: Fields = {};
    for (const field of this.#keyFields)
      values[field.localName] = this.readBack(field.localName, valueOf(message, field));
    return values;
  }

  /** The partition key with the shard that holds `sk`. A constant sort key is left out of the hash. */
  sharded(pk: string, sk: string): string {
    const { shards, primary } = this.layout;
    if (!shards) return pk;
    const isConstant = !this.keyPlans.get(primary!.sk!)!.slots.length;
    return `${pk}:${xxhash64(utf8(`${pk}:${isConstant ? "" : sk}`)) % BigInt(shards)}`;
  }

  /** The attributes that are built from fields, without a shard. */
  keys(message: Fields): Record<string, { S: string }> {
    const values = this.keyValues(message);
    const textOf = (plan: Plan | undefined): string =>
      plan ? fixedTexts(plan, bindFields(plan, [], values))[0]! : "";
    return Object.fromEntries(Array.from(this.keyPlans, ([name, plan]) => [name, { S: textOf(plan) }]));
  }

  /** Every attribute but the keys. */
  body(init: unknown): Item {
    const message = checkedMessage(init, this.desc.typeName, "");
    if (this.#version && valueOf(message, this.#version) === undefined)
      badValue(this.#version.localName, "set, since the item's version comes from it");
    const item: Item = { typ: { S: this.layout.typ } };
    for (const exposed of this.exposed)
      item[exposed.attribute] = exposed.encode(valueOf(message, exposed.field), "stored");
    if (this.deleted) item.deleted = { BOOL: valueOf(message, this.deleted) !== undefined };
    item.value = { B: this.#encode(message) };
    return item;
  }

  /** Go panics on such a message, so it could never find the item. */
  checkShardable(message: Fields): void {
    const { shards, primary } = this.layout;
    if (!shards) return;
    const sk = this.keyPlans.get(primary!.sk!);
    const empty = this.#keyFields.find(
      (field) => uses(sk, field.localName) && valueOf(message, field) === "",
    );
    if (empty)
      invalidItem(`${empty.localName} cannot be empty, since it is in the sort key of a sharded item`);
  }

  marshal(init: unknown): Item {
    const body = this.body(init);
    this.checkShardable(init as Fields);
    const keys = this.keys(init as Fields);
    const { shards, primary } = this.layout;
    if (shards) keys[primary!.pk] = { S: this.sharded(keys[primary!.pk]!.S, keys[primary!.sk!]!.S) };
    return { ...keys, ...body };
  }

  unmarshal(item: unknown): Message {
    if (!isObject(item)) invalidItem("an item must be an object");
    const { typ, zstd } = this.layout;
    if (attributeOf(item as Item, "typ")?.S !== typ) badStored("typ", JSON.stringify(typ));
    // Copied, since the bytes fields of the result are views of it.
    const bytes = new Uint8Array(stored(attributeOf(item as Item, "value"), "B", "value"));
    try {
      return fromBinary(this.desc, zstd ? fromStored(bytes) : bytes);
    } catch (cause) {
      badStored("value", `the protobuf encoding of a ${this.desc.typeName}`, { cause });
    }
  }

  #encode(message: Fields): Uint8Array {
    try {
      const bytes = toBinary(this.desc, create(this.desc, message));
      return this.layout.zstd ? toStored(bytes) : bytes;
    } catch (cause) {
      badValue("", `a valid ${this.desc.typeName}`, { cause });
    }
  }
}
