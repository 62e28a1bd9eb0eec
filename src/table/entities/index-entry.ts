// Where an item lacks a field of an index, other code often writes neither of the index's keys. An update that
// gives the item that field must then write both, or the item would stay out of the index.
import type { Item } from "../items/attribute.js";
import type { AttributeCondition, Update } from "../items/driver.js";
import { holds } from "../items/evaluate.js";
import { allOf, equals, hasValue, lacksValue, present } from "./conditions.js";
import type { IndexKey, ItemKeys } from "./item-keys.js";

export interface IndexEntry {
  /** The key attribute that the update writes. */
  readonly written: string;
  /** The attributes of that key's fields which the update sets. */
  readonly given: readonly string[];
  /** The index's other key, none of whose fields change. */
  readonly partner: IndexKey;
}

/** Adds the partner to `request` if `stored` needs it. Gives guards, which fail for an item that needs it and gets none. */
export function enter(
  keys: ItemKeys,
  request: Update,
  { written, given, partner }: IndexEntry,
  stored: Item | undefined,
): AttributeCondition[] {
  const sources = keys.attributesIn(partner.attribute, []);
  // An item that had the fields and not the keys may have been taken out of the index on purpose.
  const needsNone = {
    any: [
      present(partner.attribute),
      present(written),
      allOf(given.map(hasValue)),
      ...sources.map(lacksValue),
    ],
  };
  if (!stored || holds(needsNone, stored)) return [needsNone];
  const text = keys.indexKeyFrom(stored, partner);
  if (text === undefined) return [];
  request.set[partner.attribute] = { S: text };
  return sources.map((attribute) => equals(attribute, stored[attribute]!));
}
