import {
  bindFields,
  distinctNames,
  type Fields,
  isObject,
  isSpellingOf,
  pathsOf,
  type Plan,
  type Slot,
  unboundSlots,
} from "../../core/internal.js";
import { checkNames } from "../call.js";
import { invalidItem } from "../errors.js";
import { type AnyAttribute, attributeOf, type Item } from "../items/attribute.js";
import type { Update } from "../items/driver.js";
import { checkItemSize } from "../items/limits.js";
import { slotsUsing, uses } from "./definition.js";
import type { IndexEntry } from "./index-entry.js";
import type { IndexField } from "./index-fields.js";
import { buildIndexKey, type IndexKey, type ItemKeys } from "./item-keys.js";

export interface PlannedUpdate {
  /** Key fields that an index needs and that only the stored item can tell. */
  readonly unsure: readonly string[];
  /** The update, given the item's key fields. With `upsert` it can create the item. */
  complete(keyFields: Fields): Update;
  /** The fields that the update leaves alone, in index keys that it removes. */
  bystanders(update: Update): IndexField[];
  /** The indexes of which the update writes one key and not the other. */
  entries(update: Update): IndexEntry[];
}

function clauseEntries(clause: unknown, name: string): [string, unknown][] {
  if (clause === undefined) return [];
  if (!isObject(clause) || Array.isArray(clause)) invalidItem(`${name} must be an object of fields`);
  return Object.entries(clause).filter(([, value]) => value !== undefined);
}

function isListOfNames(list: unknown): list is string[] {
  return Array.isArray(list) && list.every((name) => typeof name === "string");
}

export function planUpdate(keys: ItemKeys, key: Fields, changes: unknown, upsert: boolean): PlannedUpdate {
  const { codec, pk, sk } = keys.definition;
  const clauses = checkNames(changes, "an update", ["set", "add", "append", "remove"]);
  const update = { set: {} as Item, add: {} as Item, append: {} as Item, remove: [] as string[] };
  const changed = new Map<string, unknown>();

  function claim(field: string, value: unknown): string {
    if (keys.isInTableKey(field))
      invalidItem(`${field} is part of the key, so it cannot change: put a new item instead`);
    if (changed.has(field)) invalidItem(`${field} is changed twice in one update`);
    changed.set(field, value);
    const name = codec.attributeName(field);
    keys.checkAttribute(name);
    return name;
  }

  const assignments = clauseEntries(clauses.set, "set").flatMap(
    (entry) => codec.split?.(...entry) ?? [entry],
  );
  for (const [field, value] of assignments) {
    const [name, attribute] = [claim(field, value), codec.encode(field, value)];
    if (attribute) update.set[name] = attribute;
    else update.remove.push(name);
  }
  const { remove = [] } = clauses;
  if (!isListOfNames(remove)) invalidItem("remove must be an array of field names");
  for (const field of new Set(remove)) update.remove.push(claim(field, undefined));
  for (const clause of ["add", "append"] as const) {
    for (const [field, value] of clauseEntries(clauses[clause], clause)) {
      const name = claim(field, value);
      const index = keys.indexKeys.find(({ plan }) => uses(plan, field))?.index;
      if (index !== undefined)
        invalidItem(
          `${field} is in the key of the index ${index}, which ${clause} would leave stale: use set`,
        );
      const operand = codec.encode(field, value);
      const { N, SS, NS, BS, L }: AnyAttribute = operand ?? {};
      if (!(clause === "append" ? L : (N ?? SS ?? NS ?? BS))) {
        invalidItem(`${clause} takes ${clause === "add" ? "a number or a set" : "an array"} for ${field}`);
      }
      update[clause][name] = operand!;
    }
  }
  if (!changed.size) invalidItem("the update changes nothing: give set, add, append or remove");

  const touched = keys.indexKeys.filter(({ plan }) => [...changed.keys()].some((field) => uses(plan, field)));
  // The key may be a whole item, whose other fields could be out of date.
  const written = upsert ? keys.indexKeys : touched;
  const keyFieldNames =
    upsert || touched.length ? Object.keys(key).filter((field) => keys.isInTableKey(field)) : [];
  // Where a kind writes several values as one key, the caller's value may not be the item's.
  const isFixedByKey = (field: string, needed: Slot): boolean =>
    [...slotsUsing(pk, field), ...slotsUsing(sk, field)].some(
      (slot) => slot.name === needed.name && (slot.kind === needed.kind || !slot.codec.merges),
    );
  const unsure = keyFieldNames.filter((field) =>
    written.some(({ plan }) => slotsUsing(plan, field).some((slot) => !isFixedByKey(field, slot))),
  );

  function rewrite(result: typeof update, indexKey: IndexKey, fields: Fields): void {
    const { attribute, plan, index } = indexKey as IndexKey & { plan: Plan };
    const open = unboundSlots(plan, bindFields(plan, [], fields));
    const isKnown = (slot: Slot): boolean =>
      Object.keys(fields).some((field) => isSpellingOf(pathsOf(plan)[slot.first]![0]!, field));
    // One field that is known to be missing takes the item out of the index, whatever the others hold.
    if (open.length && !open.some(isKnown)) {
      invalidItem(
        `the key of the index ${index} changes, so the update must also set ${distinctNames(open).join(", ")}`,
      );
    }
    const text = buildIndexKey(indexKey, fields);
    const field = attributeOf(update.set, attribute);
    if (field) keys.checkAttribute(attribute, field, text);
    else if (text !== undefined) result.set[attribute] = { S: text };
    else if (!update.remove.includes(attribute)) result.remove.push(attribute);
  }

  return {
    unsure,
    bystanders: ({ remove }) =>
      touched
        .filter(({ attribute }) => remove.includes(attribute))
        .flatMap(({ attribute: key }) =>
          keys.attributesIn(key, [...changed.keys()]).map((attribute) => ({ attribute, key })),
        ),
    entries: ({ set, initial }) =>
      touched
        .filter(({ attribute }) => attributeOf(set, attribute))
        .flatMap(({ attribute: written, plan }) => {
          const given = [...changed.keys()]
            .filter((field) => uses(plan, field))
            .map((field) => codec.attributeName(field));
          return keys
            .partnersOf(written)
            .filter((partner) => !touched.includes(partner) && !attributeOf(initial, partner.attribute))
            .map((partner) => ({ written, given, partner }));
        }),
    complete(keyFields) {
      const result = { ...update, set: { ...update.set }, remove: [...update.remove] };
      const inKey = keyFieldNames.map((field) => [field, keyFields[field] ?? key[field]] as const);
      if (touched.length) {
        const fields = keys.keyFields(Object.fromEntries([...inKey, ...changed]), "an update");
        for (const indexKey of touched) rewrite(result, indexKey, fields);
      }
      const values = { ...result.set, ...result.add, ...result.append };
      checkItemSize(values);
      if (!upsert) return result;
      // What `put` would write for the key alone: its fields, and the keys that need no other field.
      const initial = keys.toItem(Object.fromEntries(inKey)).item;
      for (const name of [...Object.keys(values), ...result.remove]) delete initial[name];
      return { ...result, initial };
    },
  };
}
