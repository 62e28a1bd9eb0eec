import type { Fields } from "../../core/internal.js";
import type { Signal } from "../../support/abort.js";
import { callOptions, fromDriver } from "../call.js";
import { invalidItem, TableError } from "../errors.js";
import { attributeOf, type Item } from "../items/attribute.js";
import type { AttributeCondition, Update } from "../items/driver.js";
import type { Binding } from "./binding.js";
import { absent, allOf, present } from "./conditions.js";
import {
  asRead,
  type IndexField,
  isConditionFailure,
  isOnlyInKey,
  itemToRetryWith,
  notOnlyInKey,
} from "./index-fields.js";
import { testedIndexFields, writeCondition } from "./key-conditions.js";
import { planUpdate } from "./update-plan.js";

const OPTIONS = ["if", "upsert", "signal"];

function notFound(): never {
  throw new TableError("not_found", "there is no item to update");
}

export async function update(
  binding: Binding,
  values: unknown,
  changes: unknown,
  options?: unknown,
): Promise<Fields> {
  const checked = callOptions(options, OPTIONS);
  const { upsert = false } = checked;
  const signal: Signal = checked.signal;
  if (typeof upsert !== "boolean") invalidItem("upsert must be true or false");
  const given = values as Fields;
  const { driver } = binding;
  const { keys, key, planned, own } = await binding.request(signal, (keys) => {
    const key = keys.keyOf(values);
    const planned = planUpdate(keys, given, changes, upsert);
    return { keys, key, planned, own: writeCondition(keys, key, given, checked.if) };
  });
  const { pk } = keys.names;
  const read = (): Promise<Item | undefined> => fromDriver(driver.get(key, signal), signal);

  /** What must still hold of the item that was read, if one had to be. */
  function guardsFor(item: Item | undefined): AttributeCondition[] {
    if (!planned.unsure.length) return upsert ? [] : [present(pk)];
    if (!item) return upsert ? [absent(pk)] : notFound();
    const unchanged = planned.unsure
      .map((field) => keys.definition.codec.attributeName(field))
      .filter((attribute) => attributeOf(item, attribute))
      .map((attribute) => ({ attribute, operator: "eq" as const, operands: [item[attribute]!] }));
    return [present(pk), ...unchanged];
  }

  /** Gives an attribute to a field that would go with its key. The guard fails for an item that needs one and gets none. */
  function keep(request: Update, field: IndexField, stored: Item | undefined): AttributeCondition {
    if (!stored || !isOnlyInKey(field, stored)) return notOnlyInKey(field);
    const value = keys.complete(stored)[field.attribute];
    if (value) request.set[field.attribute] = value;
    return asRead(field, stored);
  }

  /** `stored` is the item, once a first attempt has shown that only an index key holds a field of it. */
  async function send(item: Item | undefined, stored?: Item): Promise<Fields> {
    const guards = guardsFor(item);
    const request = planned.complete(item ? keys.fromItem(item, given) : given);
    const bystanders = planned.bystanders(request);
    const test = stored ? writeCondition(keys, key, given, checked.if, stored) : own;
    const parts = [...guards, ...bystanders.map((field) => keep(request, field, stored))];
    if (test) parts.push(test);
    // Drivers take a condition with every update, so a plain upsert sends one that always holds.
    const condition = parts.length ? allOf(parts) : { any: [present(pk), absent(pk)] };
    try {
      return keys.fromItem(
        await fromDriver(driver.update(key, request, condition, signal), signal),
        given,
        "updated",
      );
    } catch (error) {
      if (!isConditionFailure(error)) throw error;
      // The server does not say which part of the condition failed.
      let reading: Promise<Item | undefined> | undefined;
      const current = (): Promise<Item | undefined> => (reading ??= read());
      const inDoubt = stored ? [] : [...bystanders, ...testedIndexFields(keys, checked.if)];
      const keyOnly = await itemToRetryWith(inDoubt, current, signal);
      if (keyOnly) return send(planned.unsure.length ? keyOnly : undefined, keyOnly);
      if (upsert) {
        const createdMeanwhile = planned.unsure.length && !item ? await current() : undefined;
        if (createdMeanwhile) return send(createdMeanwhile);
      } else if (parts.length === 1 || !(await current())) notFound();
      throw error;
    }
  }

  return send(planned.unsure.length ? await read() : undefined);
}
