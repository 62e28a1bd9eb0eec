import {
  bindFields,
  type BoundTexts,
  completeKey,
  fieldBuilder,
  type Fields,
  isObject,
  parseKey,
  pathsOf,
  type Plan,
  unboundSlots,
} from "../../core/internal.js";
import { invalidItem, TableError } from "../errors.js";
import { type AnyAttribute, attributeOf, type Item } from "../items/attribute.js";
import { type ItemKey, NO_SORT_KEY, type TableDriver } from "../items/driver.js";
import { checkedKey, checkItemSize } from "../items/limits.js";
import { type Definition, uses } from "./definition.js";
import { KeyFields } from "./key-fields.js";
import { unreadableItem } from "./unreadable-item.js";

/** One attribute of an index's key. Without a plan it is `NO_SORT_KEY`. */
export interface IndexKey {
  readonly index: string;
  readonly part: "pk" | "sk";
  readonly attribute: string;
  readonly plan: Plan | undefined;
}

// Field names can come from data, so the cache of those that keys use needs a bound.
const MOST_REMEMBERED = 1000;

export function buildKey(part: "pk" | "sk", plan: Plan | undefined, fields: Fields): string {
  if (!plan) return NO_SORT_KEY;
  plan.build ??= fieldBuilder(plan, []);
  return checkedKey(part, plan.build(fields));
}

function keyIfComplete(part: "pk" | "sk", plan: Plan, texts: BoundTexts): string | undefined {
  return unboundSlots(plan, texts).length ? undefined : checkedKey(part, completeKey(plan, texts));
}

/** `undefined` where a field is missing, which leaves the item out of the index. */
export function buildIndexKey({ part, plan }: IndexKey, fields: Fields): string | undefined {
  return plan ? keyIfComplete(part, plan, bindFields(plan, [], fields)) : NO_SORT_KEY;
}

const fitsPlan = (plan: Plan | undefined, key: string): boolean =>
  plan ? !!parseKey(plan, key) : key === NO_SORT_KEY;

/** An entity's items with their keys, under the attribute names of one table. */
export class ItemKeys {
  readonly definition: Definition;
  readonly names: ItemKey;
  readonly indexKeys: readonly IndexKey[];
  /** The two key attributes of each index. */
  readonly #pairs: readonly string[][];
  readonly #plans: readonly (Plan | undefined)[];
  readonly #hidden: ReadonlySet<string>;
  /** By key attribute, the table's first. */
  readonly #fields: ReadonlyMap<string, KeyFields>;
  readonly #usedFields = new Map<string, boolean>();

  constructor(definition: Definition, driver: TableDriver) {
    this.definition = definition;
    this.names = driver.keyAttributes();
    const indexKeys = definition.indexes.flatMap((index) =>
      (["pk", "sk"] as const).map((part) => ({
        index: index.name,
        part,
        attribute: driver.keyAttributes(index.name)[part],
        plan: index[part],
      })),
    );
    const keys = [
      { attribute: this.names.pk, plan: definition.pk },
      { attribute: this.names.sk, plan: definition.sk },
      ...indexKeys,
    ];
    // An index may reuse another key's attribute, as an inverted or a local one does. It is written once.
    this.indexKeys = indexKeys.filter(
      (key) =>
        key ===
        keys.find(
          ({ attribute, plan }) => attribute === key.attribute && plan?.template === key.plan?.template,
        ),
    );
    this.#pairs = definition.indexes.map(({ name }) =>
      indexKeys.filter(({ index }) => index === name).map(({ attribute }) => attribute),
    );
    this.#plans = keys.map(({ plan }) => plan);
    const fieldIn = (attribute: string): string =>
      definition.declaredFields?.find((field) => definition.codec.attributeName(field) === attribute) ??
      attribute;
    // With pk: "<id>" on a table keyed by id, the key attribute is the field itself.
    const isField = (attribute: string, plan: Plan | undefined): boolean =>
      plan?.slots.length === 1 &&
      !plan.head &&
      !plan.slots[0]!.after &&
      !pathsOf(plan)[0]![1] &&
      (uses(plan, attribute) || uses(plan, fieldIn(attribute)));
    this.#hidden = new Set(
      keys.filter(({ attribute, plan }) => !isField(attribute, plan)).map(({ attribute }) => attribute),
    );
    this.#fields = new Map(
      [...keys.slice(0, 2), ...this.indexKeys].flatMap(({ attribute, plan }) =>
        plan?.slots.length
          ? [[attribute, new KeyFields(definition, plan, attribute, this.#hidden)] as const]
          : [],
      ),
    );
  }

  /** The fields that keys use, as they will be read back, so that an item that was read finds itself. */
  keyFields(values: unknown, what: string): Fields {
    if (!isObject(values)) invalidItem(`${what} must be an object`);
    let fields = values;
    for (const field of Object.keys(values)) {
      const value = values[field];
      if (value == null || !this.isInKeys(field)) continue;
      const stored = this.definition.codec.readBack(field, value);
      if (stored !== value) fields = { ...fields, [field]: stored };
    }
    return fields;
  }

  keyOf(values: unknown): ItemKey {
    return this.#keyOf(this.keyFields(values, "a key"));
  }

  toItem(values: unknown): { key: ItemKey; item: Item } {
    if (!isObject(values) || Array.isArray(values)) invalidItem("an item must be an object");
    const item = this.definition.codec.marshal(values);
    // Only own fields are stored, so a key must not come from a getter.
    const own = values.constructor === Object ? values : { ...values };
    const fields = this.keyFields(this.definition.codec.keyValues?.(own) ?? own, "an item");
    const key = this.#keyOf(fields);
    this.#setKey(item, this.names.pk, key.pk);
    this.#setKey(item, this.names.sk, key.sk);
    for (const indexKey of this.indexKeys)
      this.#setKey(item, indexKey.attribute, buildIndexKey(indexKey, fields));
    checkItemSize(item);
    return { key, item };
  }

  /** The item with attributes for the fields that only its keys hold. `given` is what the caller asked by. */
  complete(item: Item, given?: Fields): Item {
    for (const fields of this.#fields.values()) item = fields.complete(item, given);
    return item;
  }

  /** `done` is a write that has happened, which the message admits, since `invalid_item` usually means it did not. */
  fromItem(item: Item, given?: Fields, done?: "updated" | "removed"): Fields {
    const completed = this.complete(item, given);
    try {
      return this.definition.codec.unmarshal(completed, this.#hidden);
    } catch (error) {
      if (!(error instanceof TableError && error.code === "invalid_item")) throw error;
      const key = this.#keyFieldsIn(completed);
      if (done) unreadableItem(`the item was ${done}, but ${error.message}`, key, error);
      unreadableItem(error.message, key, error.cause);
    }
  }

  /** The text of each slot of the key in `attribute`, as the item's own fields give it. */
  textsIn(item: Item, attribute: string): (string | undefined)[] {
    return this.#fields.get(attribute)?.texts(this.complete(item)) ?? [];
  }

  /** An index's key as the item's own fields give it, or `undefined` where one is missing. */
  indexKeyFrom(item: Item, { part, plan, attribute }: IndexKey): string | undefined {
    return plan && keyIfComplete(part, plan, this.textsIn(item, attribute));
  }

  /** The keys with a template that share an index with the key `attribute`, less the table's own. */
  partnersOf(attribute: string): IndexKey[] {
    const paired = this.#pairs.filter((pair) => pair.includes(attribute)).flat();
    return this.indexKeys.filter(
      (key) => key.plan && key.attribute !== attribute && paired.includes(key.attribute),
    );
  }

  /** The attributes of the fields in the key `attribute`, less those of the table's key and of `except`. */
  attributesIn(attribute: string, except: readonly string[]): string[] {
    const places = this.#fields.get(attribute)?.placesExcept(except) ?? [];
    return places.filter(({ field }) => !this.isInTableKey(field)).map((place) => place.attribute);
  }

  /** The key's two attributes, as an item that holds nothing else. */
  keyItem({ pk, sk }: ItemKey): Item {
    return { [this.names.pk]: { S: pk }, [this.names.sk]: { S: sk } };
  }

  isInTableKey(field: string): boolean {
    return uses(this.definition.pk, field) || uses(this.definition.sk, field);
  }

  storedKey(item: Item): ItemKey {
    return {
      pk: attributeOf(item, this.names.pk)?.S ?? "",
      sk: attributeOf(item, this.names.sk)?.S ?? NO_SORT_KEY,
    };
  }

  /** Refuses an item whose table cannot hold this entity, which would otherwise pass for an empty one. */
  checkKeyTypes(item: Item): void {
    const pk = attributeOf(item, this.names.pk);
    const sk = attributeOf(item, this.names.sk);
    if (!pk || (pk.S !== undefined && (!this.definition.sk || sk?.S !== undefined))) return;
    if (pk.S !== undefined && !sk)
      throw new TableError("unsupported", "the table has no sort key, but the entity declares one");
    const name = pk.S === undefined ? this.names.pk : this.names.sk;
    throw new TableError("unsupported", `the key attribute ${name} is not a string, as keys must be`);
  }

  owns({ pk, sk }: ItemKey): boolean {
    return fitsPlan(this.definition.sk, sk) && fitsPlan(this.definition.pk, pk);
  }

  /** Refuses a field that would overwrite a key, unless it is that very key. */
  checkAttribute(name: string, field?: AnyAttribute, key?: string): void {
    if (this.#hidden.has(name) || (field && (key === undefined || field.S !== key)))
      invalidItem(`the attribute ${name} holds a key: rename the field with attributes${this.#advice(name)}`);
  }

  #advice(name: string): string {
    return this.#hidden.has(name) ? "" : ", or set escape: false if the key is the field's own text";
  }

  #keyFieldsIn(item: Item): Fields {
    const { pk, sk, codec } = this.definition;
    try {
      const picked = [this.names.pk, this.names.sk].map((name) => this.#fields.get(name)?.pick(item));
      const fields = Object.entries(codec.unmarshal({ ...picked[0], ...picked[1] }, this.#hidden));
      return Object.fromEntries(fields.filter(([field]) => this.isInTableKey(field)));
    } catch {
      // It is a field of the key that cannot be read.
      const key = this.storedKey(item);
      return { ...parseKey(pk, key.pk), ...(sk && parseKey(sk, key.sk)) };
    }
  }

  #keyOf(fields: Fields): ItemKey {
    return { pk: buildKey("pk", this.definition.pk, fields), sk: buildKey("sk", this.definition.sk, fields) };
  }

  #setKey(item: Item, name: string, key: string | undefined): void {
    if (Object.hasOwn(item, name)) this.checkAttribute(name, item[name], key);
    else if (key !== undefined) item[name] = { S: key };
  }

  isInKeys(field: string): boolean {
    let isUsed = this.#usedFields.get(field);
    if (isUsed === undefined) {
      isUsed = this.#plans.some((plan) => uses(plan, field));
      if (this.#usedFields.size < MOST_REMEMBERED) this.#usedFields.set(field, isUsed);
    }
    return isUsed;
  }
}
