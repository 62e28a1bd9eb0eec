// What an entity needs to store messages in `value`, and to test the few fields that lie outside it.
import type { Fields } from "../../../core/internal.js";
import { equals } from "../../../table/entities/conditions.js";
import { type KeyPlans, uses } from "../../../table/entities/definition.js";
import type { ItemCodec } from "../../../table/entities/item-codec.js";
import { invalidItem } from "../../../table/errors.js";
import type { Item } from "../../../table/items/attribute.js";
import type { AttributeCondition, ItemKey } from "../../../table/items/driver.js";
import { holds } from "../../../table/items/evaluate.js";
import { keepUnknown, withUnknown } from "../unknown-attributes.js";
import type { Exposed } from "./exposed.js";
import type { GoItems } from "./items.js";

/** `names` are the table's key attributes, and `written` all that the entity fills with keys by itself. */
export function goCodec(items: GoItems, { pk, sk }: KeyPlans, names: ItemKey, written: string[]): ItemCodec {
  const { primary } = items.layout;
  const left = new Set([...written, primary?.pk, primary?.sk]);
  const known = new Set(["typ", "value", ...items.keyPlans.keys()]);
  for (const { attribute } of items.exposed) known.add(attribute);
  if (items.deleted) known.add("deleted");

  const exposedOf = (name: string): Exposed =>
    items.exposed.find(({ field }) => field.localName === name) ??
    invalidItem(`${name} is kept only inside the attribute value, where it cannot be tested: expose it`);

  /** An exposed attribute is written whether or not its field is set, so it cannot answer this. */
  function existence(name: string, exists: boolean): AttributeCondition {
    if (name === items.deleted?.localName)
      return { attribute: "deleted", operator: exists ? "eq" : "ne", operands: [{ BOOL: true }] };
    const operator = exists ? "exists" : "absent";
    if (uses(pk, name) || uses(sk, name)) return { attribute: names.pk, operator, operands: [] };
    const { field, attribute } = exposedOf(name);
    if (field.name === items.layout.version) return { attribute, operator, operands: [] };
    invalidItem(`exists cannot test ${name}, whose attribute is written even when it is unset: use eq or ne`);
  }

  return {
    attributeName: (name) => exposedOf(name).attribute,
    encode: (name, value) => exposedOf(name).encode(value, "tested"),
    encodePart: (name, value) => exposedOf(name).encodePart(value),
    readBack: (name, value) => items.readBack(name, value),
    keyValues: (message) => items.keyValues(message),
    test(name, test, operand, plain) {
      if (test === "exists" && typeof operand === "boolean") return existence(name, operand);
      const { attribute } = exposedOf(name);
      const condition = plain();
      // Empty text is stored as NULL, which would fail a test such as `lt: "a"`.
      const empties = [{ S: "" }, { B: new Uint8Array() }];
      const takesEmpty = test !== "ne" && empties.some((empty) => holds(condition, { [attribute]: empty }));
      return takesEmpty ? { any: [condition, equals(attribute, { NULL: true })] } : condition;
    },
    marshal(message) {
      const item: Item = items.body(message);
      items.checkShardable(message);
      // Go's indexes are filled under Go's names, whatever the table was told of them.
      for (const [name, key] of Object.entries(items.keys(message))) {
        if (!left.has(name)) item[name] = key;
      }
      return withUnknown(item, message);
    },
    unmarshal(item, hidden) {
      const message: Fields = items.unmarshal(item);
      keepUnknown(message, item, (name) => known.has(name) || hidden.has(name));
      return message;
    },
  };
}
