import { type Fields, isObject } from "../../core/internal.js";
import type { Signal } from "../../support/abort.js";
import { callOptions, fromDriver } from "../call.js";
import { invalidItem, TableError } from "../errors.js";
import { attributeOf, type Item } from "../items/attribute.js";
import type { AttributeCondition, ItemKey, TableDriver } from "../items/driver.js";
import type { BoundEntity } from "../types/public.js";
import { allOf, toCondition } from "./conditions.js";
import type { KeyPlans } from "./definition.js";
import type { ItemKeys } from "./item-keys.js";
import { keyRange } from "./key-range.js";
import { matches, PAGING_OPTIONS } from "./match.js";
import { planUpdate } from "./updates.js";

const READ_OPTIONS = ["signal"];
const WRITE_OPTIONS = ["if", "signal"];
const MATCH_OPTIONS = [...PAGING_OPTIONS, "range"];

export interface Binding {
  readonly driver: TableDriver;
  readonly keys: ItemKeys;
}

export function bindingOf(bound: unknown): Binding {
  const binding = isObject(bound) ? bound["~binding"] : undefined;
  return (
    (binding as Binding | undefined) ?? invalidItem("expected an entity on a table, from entity.on(table)")
  );
}

const idOf = ({ pk, sk }: ItemKey): string => `${pk.length}:${pk}${sk}`;

function listOf(list: unknown): unknown[] {
  return isObject(list) && Symbol.iterator in list
    ? [...(list as Iterable<unknown>)]
    : invalidItem("expected an array");
}

export function boundEntity(driver: TableDriver, keys: ItemKeys): BoundEntity {
  const { definition } = keys;
  const { codec } = definition;
  const decode = (item: Item | undefined): Fields | undefined => item && keys.fromItem(item);
  const conditionOf = (options: Fields): AttributeCondition | undefined =>
    options.if === undefined ? undefined : toCondition(codec, options.if);

  /** The message says that the write happened, because `invalid_item` usually means that it did not. */
  function decodeWritten(item: Item, what: string): Fields {
    try {
      return keys.fromItem(item);
    } catch (cause) {
      if (!(cause instanceof TableError)) throw cause;
      invalidItem(`the item was ${what}, but ${cause.message}`, { cause });
    }
  }

  async function existing(key: ItemKey, signal: Signal): Promise<Item> {
    const item = await fromDriver(driver.get(key, signal), signal);
    if (item) return item;
    throw new TableError("not_found", "there is no item to update");
  }

  async function update(values: unknown, changes: unknown, options?: unknown): Promise<Fields> {
    const checked = callOptions(options, WRITE_OPTIONS);
    const { signal } = checked;
    const key = keys.keyOf(values);
    const planned = planUpdate(keys, values as Fields, changes);
    const own = conditionOf(checked);
    const guards: AttributeCondition[] = [{ attribute: keys.names.pk, operator: "exists", operands: [] }];
    let keyFields = values as Fields;
    if (planned.unsure.length) {
      const item = await existing(key, signal);
      keyFields = keys.fromItem(item);
      for (const attribute of planned.unsure.map((field) => codec.attributeName(field))) {
        if (attributeOf(item, attribute))
          guards.push({ attribute, operator: "eq", operands: [item[attribute]!] });
      }
    }
    const request = planned.complete(keyFields);
    try {
      const condition = allOf(own ? [...guards, own] : guards);
      const item = await fromDriver(driver.update(key, request, condition, signal), signal);
      return decodeWritten(item, "updated");
    } catch (error) {
      if (!(error instanceof TableError && error.code === "condition_failed")) throw error;
      // The server does not say which part of the condition failed.
      const testsOnlyExistence = !own && guards.length === 1;
      if (testsOnlyExistence) throw new TableError("not_found", "there is no item to update");
      await existing(key, signal);
      throw error;
    }
  }

  async function writeMany(
    list: unknown,
    options: unknown,
    toWrite: (value: unknown) => { key: ItemKey; item?: Item },
  ): Promise<void> {
    const { signal } = callOptions(options, READ_OPTIONS);
    const writes = new Map(
      listOf(list)
        .map(toWrite)
        .map((write) => [idOf(write.key), write]),
    );
    if (writes.size) await fromDriver(driver.writeMany([...writes.values()], signal), signal);
  }

  const matcher =
    (plans: KeyPlans, index?: string) =>
    (fields: unknown = {}, options?: unknown) =>
      matches(
        {
          driver,
          ...(index !== undefined && { index }),
          entities: [keys],
          optionNames: MATCH_OPTIONS,
          range: (bounds) => keyRange(keys, plans, fields, bounds),
          toResult: (_, item) => item,
        },
        options,
      );

  const bound: BoundEntity = {
    async put(values: unknown, options?: unknown) {
      const checked = callOptions(options, WRITE_OPTIONS);
      const { key, item } = keys.toItem(values);
      await fromDriver(driver.put(key, item, conditionOf(checked), checked.signal), checked.signal);
    },
    async get(values: unknown, options?: unknown) {
      const { signal } = callOptions(options, READ_OPTIONS);
      return decode(await fromDriver(driver.get(keys.keyOf(values), signal), signal));
    },
    async remove(values: unknown, options?: unknown) {
      const checked = callOptions(options, WRITE_OPTIONS);
      const removal = driver.remove(keys.keyOf(values), conditionOf(checked), checked.signal);
      const item = await fromDriver(removal, checked.signal);
      return item && decodeWritten(item, "removed");
    },
    update,
    match: matcher(definition),
    index(name: string) {
      const index = definition.indexes.find((candidate) => candidate.name === name);
      return { match: matcher(index ?? invalidItem(`the entity has no index ${name}`), name) };
    },
    async getMany(list: unknown, options?: unknown) {
      const { signal } = callOptions(options, READ_OPTIONS);
      const wanted = listOf(list).map((values) => keys.keyOf(values));
      const distinct = [...new Map(wanted.map((key) => [idOf(key), key])).values()];
      const items = distinct.length ? await fromDriver(driver.getMany(distinct, signal), signal) : [];
      const found = new Map(distinct.map((key, index) => [idOf(key), items[index]]));
      return wanted.map((key) => decode(found.get(idOf(key))));
    },
    putMany: (list: unknown, options?: unknown) => writeMany(list, options, (values) => keys.toItem(values)),
    removeMany: (list: unknown, options?: unknown) =>
      writeMany(list, options, (values) => ({ key: keys.keyOf(values) })),
  };
  return Object.defineProperty(bound, "~binding", { value: { driver, keys } satisfies Binding });
}
