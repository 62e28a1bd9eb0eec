// Other code may keep a field nowhere but in the key of an index, where a server cannot read it. A write that
// depends on such a field is sent with a condition that this item fails, and again once the item has been read.
import { attributeOf, type Item } from "../items/attribute.js";
import type { AttributeCondition } from "../items/driver.js";
import { holds } from "../items/evaluate.js";
import { absent, equals, present } from "./conditions.js";
import { uses } from "./definition.js";
import type { ItemKeys } from "./item-keys.js";

/** A field's own attribute, and that of an index key which is built from the field. */
export interface IndexField {
  readonly attribute: string;
  readonly key: string;
}

export function indexFields(keys: ItemKeys, field: string): IndexField[] {
  if (keys.isInTableKey(field)) return [];
  return keys.indexKeys
    .filter(({ plan }) => uses(plan, field))
    .map(({ attribute: key }) => ({ attribute: keys.definition.codec.attributeName(field), key }))
    .filter(({ attribute, key }) => attribute !== key);
}

export const isOnlyInKey = ({ attribute, key }: IndexField, item: Item | undefined): boolean =>
  !attributeOf(item, attribute) && !!attributeOf(item, key);

export const notOnlyInKey = ({ attribute, key }: IndexField): AttributeCondition => ({
  any: [present(attribute), absent(key)],
});

/** That the field is only in the key still, and that the key is as it was read. */
export const asRead = ({ attribute, key }: IndexField, item: Item): AttributeCondition => ({
  all: [absent(attribute), equals(key, item[key]!)],
});

/** One test of `field`. An item that has the field only in a key can pass once it is given as `stored`. */
export function indexFieldTest(
  keys: ItemKeys,
  field: string,
  test: AttributeCondition,
  stored: Item | undefined,
): AttributeCondition {
  const places = indexFields(keys, field);
  if (!places.length) return test;
  const byAttribute = holds(test, undefined) ? { all: [test, ...places.map(notOnlyInKey)] } : test;
  const inKeys = places.filter((place) => isOnlyInKey(place, stored));
  if (!stored || !inKeys.length || !holds(test, keys.complete(stored))) return byAttribute;
  return { any: [byAttribute, { all: inKeys.map((place) => asRead(place, stored)) }] };
}
