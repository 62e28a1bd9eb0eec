// Conditions on the fields of a key, which an item may hold nowhere but inside that key.
import type { Fields } from "../../core/internal.js";
import type { Item } from "../items/attribute.js";
import type { AttributeCondition, ItemKey } from "../items/driver.js";
import { holds } from "../items/evaluate.js";
import { absent, allOf, hasValue, lacksValue, present, toCondition } from "./conditions.js";
import { indexFields, indexFieldTest } from "./index-fields.js";
import type { ItemCodec } from "./item-codec.js";
import type { ItemKeys } from "./item-keys.js";

/** `exists` on a field of the table's key asks about the item. */
function aboutItem(keys: ItemKeys, field: string, test: AttributeCondition): AttributeCondition | undefined {
  const isExists = "operator" in test && (test.operator === "exists" || test.operator === "absent");
  return isExists && keys.isInTableKey(field) ? { ...test, attribute: keys.names.pk } : undefined;
}

/** A test that answers for a missing attribute as for the value that it is read as. `pk` is given if the item may be missing. */
function asImplied(
  codec: ItemCodec,
  field: string,
  name: string,
  test: AttributeCondition,
  pk?: string,
): AttributeCondition {
  // `exists` asks about the attribute itself.
  if (name === "exists") return test;
  const implied = codec.implied?.(field);
  if (!implied) return test;
  const attribute = codec.attributeName(field);
  const answer = holds(test, { [attribute]: implied });
  if (answer === holds(test, undefined)) return test;
  return answer
    ? { any: [test, allOf([lacksValue(attribute), ...(pk ? [present(pk)] : [])])] }
    : { all: [test, { any: [hasValue(attribute), ...(pk ? [absent(pk)] : [])] }] };
}

/** The `if` of a write to `key`, which was built from `given`. `stored` is the item, if it has been read. */
export function writeCondition(
  keys: ItemKeys,
  key: ItemKey,
  given: Fields,
  condition: unknown,
  stored?: Item,
): AttributeCondition | undefined {
  if (condition === undefined) return undefined;
  const { codec } = keys.definition;
  const { pk } = keys.names;
  return toCondition(codec, condition, (field, test, name) => {
    if (!keys.isInTableKey(field))
      return indexFieldTest(keys, field, asImplied(codec, field, name, test, pk), stored);
    const existence = aboutItem(keys, field, test);
    if (existence) return existence;
    // Where the item is there and the attribute is not, the key gives the answer, and it is known already.
    const answer = holds(test, keys.complete(keys.keyItem(key), given));
    if (answer === holds(test, undefined)) return test;
    const attribute = codec.attributeName(field);
    return answer
      ? { any: [test, { all: [absent(attribute), present(pk)] }] }
      : { all: [test, { any: [present(attribute), absent(pk)] }] };
  });
}

/** Whether the `if` of a write tests a field of an index's key. */
export function testsIndexField(keys: ItemKeys, condition: unknown): boolean {
  if (condition === undefined) return false;
  let found = false;
  toCondition(keys.definition.codec, condition, (field, test) => {
    found ||= indexFields(keys, field).length > 0;
    return test;
  });
  return found;
}

export interface Filter {
  /** The part that a server can test. DynamoDB refuses a filter on a key, and cannot read a field from one. */
  readonly remote: AttributeCondition | undefined;
  accepts(item: Item): boolean;
}

export function toFilter(keys: ItemKeys, filter: unknown): Filter {
  const local = new Set<AttributeCondition>();
  const { codec } = keys.definition;
  const whole = toCondition(codec, filter, (field, test, name) => {
    if (!keys.isInKeys(field)) return asImplied(codec, field, name, test);
    const rewritten = aboutItem(keys, field, test) ?? test;
    local.add(rewritten);
    return rewritten;
  });
  const isRemote = (part: AttributeCondition): boolean =>
    !local.has(part) && ("all" in part ? part.all : "any" in part ? part.any : []).every(isRemote);
  const remote = ("all" in whole ? whole.all : [whole]).filter(isRemote);
  return { remote: remote.length ? allOf(remote) : undefined, accepts: (item) => holds(whole, item) };
}
