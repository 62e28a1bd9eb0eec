import type { Fields } from "../../core/internal.js";
import type { Signal } from "../../support/abort.js";
import { callOptions, fromDriver } from "../call.js";
import { invalidItem, TableError } from "../errors.js";
import { attributeOf, type Item } from "../items/attribute.js";
import type { AttributeCondition } from "../items/driver.js";
import type { Binding } from "./binding.js";
import { allOf } from "./conditions.js";
import { absent, present, writeCondition } from "./key-conditions.js";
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

  async function send(item: Item | undefined): Promise<Fields> {
    const guards = guardsFor(item);
    const request = planned.complete(item ? keys.fromItem(item, given) : given);
    const parts = own ? [...guards, own] : guards;
    // Drivers take a condition with every update, so a plain upsert sends one that always holds.
    const condition = parts.length ? allOf(parts) : { any: [present(pk), absent(pk)] };
    try {
      return keys.fromItem(
        await fromDriver(driver.update(key, request, condition, signal), signal),
        given,
        "updated",
      );
    } catch (error) {
      if (!(error instanceof TableError && error.code === "condition_failed")) throw error;
      // The server does not say which part of the condition failed.
      if (upsert) {
        const createdMeanwhile = planned.unsure.length && !item ? await read() : undefined;
        if (createdMeanwhile) return send(createdMeanwhile);
      } else if (parts.length === 1 || !(await read())) notFound();
      throw error;
    }
  }

  return send(planned.unsure.length ? await read() : undefined);
}
