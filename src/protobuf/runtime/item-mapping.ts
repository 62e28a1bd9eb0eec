import type { DescMessage, Message } from "@bufbuild/protobuf";
import { type Fields, isObject, planOf } from "../../core/internal.js";
import { warnOfUnknownOptions } from "../../support/options.js";
import type { Definition } from "../../table/entities/definition.js";
import { entityOf } from "../../table/entities/entity.js";
import { buildKey } from "../../table/entities/item-keys.js";
import { invalidItem } from "../../table/errors.js";
import { attributeOf, type Item } from "../../table/items/attribute.js";
import type { Entity } from "../../table/types/public.js";
import { entityCodec } from "./entity-codec.js";
import { decodeMessage, encodeMessage } from "./message.js";
import { planMessage } from "./message-plan.js";
import type { ItemMapping, MappingOptions, MessageKeys } from "./types.js";

/** A mapping as the run time sees it, under the member names of the public type. */
type UntypedMapping = Pick<ItemMapping<DescMessage, {}>, "marshal" | "unmarshal"> & {
  [Name in keyof Pick<ItemMapping<DescMessage, { pk: { template: string } }>, "entity">]?: Entity;
};

function setKey(item: Item, name: string, key: string): void {
  const field = attributeOf(item, name);
  if (field && field.S !== key)
    invalidItem(`the attribute ${name} holds a key: rename the field with (dynamo.name)`);
  item[name] = { S: key };
}

/**
 * Converts between one type of message and DynamoDB items. The files that `protoc-gen-keyschema`
 * writes call it, with their annotations as `options`.
 *
 * @example
 * ```ts
 * import { MixinSchema } from "@bufbuild/protobuf/wkt";
 * import { schema } from "keyschema";
 * import { itemMapping } from "keyschema/protobuf";
 *
 * const { marshal, unmarshal } = itemMapping(MixinSchema, { keys: { pk: schema("mixin:<name>") } });
 * const item = marshal({ name: "acl" });
 * item.pk; // { S: "mixin:acl" }
 * unmarshal(item).name; // "acl"
 * ```
 */
export function itemMapping<Desc extends DescMessage, Keys extends MessageKeys = {}>(
  desc: Desc,
  options?: MappingOptions<Keys>,
): ItemMapping<Desc, Keys>;
export function itemMapping(desc: DescMessage, options: MappingOptions<MessageKeys> = {}): UntypedMapping {
  warnOfUnknownOptions("itemMapping", options, ["keys", "keyAttributes", "fields"]);
  const { keys = {}, keyAttributes, fields = {} } = options;
  const plan = planMessage(desc, fields, { keepsUnknown: false });
  const attributesOf = (message: unknown): Item => encodeMessage(plan, message, "", 1);
  const unmarshal = (item: unknown): Message =>
    isObject(item)
      ? (decodeMessage(plan, item as Item, "") as Message)
      : invalidItem("an item must be an object");
  if (!keys.pk) return { marshal: attributesOf, unmarshal };

  const plans = { pk: planOf(keys.pk), sk: keys.sk && planOf(keys.sk) };
  const names = { pk: keyAttributes?.pk ?? "pk", sk: keyAttributes?.sk ?? "sk" };
  const codec = entityCodec(planMessage(desc, fields, { keepsUnknown: true }), plans);
  const definition: Definition = { ...plans, indexes: [], codec, keyAttributes: names };

  function marshal(message: Fields): Item {
    const item = attributesOf(message);
    const values = codec.keyValues(message);
    for (const name of Object.keys(values)) {
      if (values[name] !== undefined) values[name] = codec.readBack(name, values[name]);
    }
    setKey(item, names.pk, buildKey("pk", plans.pk, values));
    if (plans.sk) setKey(item, names.sk, buildKey("sk", plans.sk, values));
    return item;
  }

  return { marshal, unmarshal, entity: entityOf(definition) };
}
