import { type Fields, isObject } from "../../core/internal.js";
import type { Signal } from "../../support/abort.js";
import { booleanOption, callOptions, fromDriver } from "../call.js";
import { invalidItem } from "../errors.js";
import { attributeOf, type Item } from "../items/attribute.js";
import type { AttributeCondition, ItemKey } from "../items/driver.js";
import { holds } from "../items/evaluate.js";
import { fromImage } from "../items/stream-image.js";
import type { Matches } from "../types/match.js";
import type { BoundEntity } from "../types/public.js";
import type { Binding } from "./binding.js";
import type { KeyPlans } from "./definition.js";
import type { ItemKeys } from "./item-keys.js";
import { testsIndexField, writeCondition } from "./key-conditions.js";
import { count, matches, PAGING_OPTIONS } from "./match.js";
import { querySearch, scanSearch } from "./search.js";
import { checkAttempts, isConditionFailure, unlessDenied } from "./second-look.js";
import { update } from "./update.js";

const READ_OPTIONS = ["consistent", "signal"];
const WRITE_OPTIONS = ["if", "signal"];
const BATCH_OPTIONS = ["signal"];
const NARROWING_OPTIONS = ["range", "beginsWith", "filter"];
const MATCH_OPTIONS = [...PAGING_OPTIONS, "reverse", ...NARROWING_OPTIONS];
const COUNT_OPTIONS = [...NARROWING_OPTIONS, ...READ_OPTIONS];
const SCAN_OPTIONS = [...PAGING_OPTIONS, "filter"];

const idOf = ({ pk, sk }: ItemKey): string => `${pk.length}:${pk}${sk}`;

function listOf(list: unknown): unknown[] {
  return isObject(list) && Symbol.iterator in list
    ? [...(list as Iterable<unknown>)]
    : invalidItem("expected an array");
}

/** A write's `if` as the caller gave it, `test`, and as it is first sent. */
interface ConditionalWrite {
  readonly key: ItemKey;
  readonly values: unknown;
  readonly test: unknown;
  readonly condition: AttributeCondition | undefined;
}

interface Queries {
  readonly match: (fields?: unknown, options?: unknown) => Matches<Fields>;
  readonly count: (fields?: unknown, options?: unknown) => Promise<number>;
}

/** `match` and `count`, by the table's key or by an index's. */
function queries(binding: Binding, plans: KeyPlans, index?: string): Queries {
  const reading = (fields: unknown, options: unknown, counts: boolean) => ({
    binding,
    options,
    optionNames: counts ? COUNT_OPTIONS : MATCH_OPTIONS,
    search: (checked: Fields) => querySearch([binding], { plans, index, fields, counts }, checked),
  });
  return {
    match: (fields: unknown = {}, options?: unknown) =>
      matches(reading(fields, options, false), (item) => item),
    count: (fields: unknown = {}, options?: unknown) => count(reading(fields, options, true)),
  };
}

export function boundEntity(binding: Binding): BoundEntity {
  const { driver } = binding;
  const { definition } = binding.keys;

  async function writeMany(
    list: unknown,
    options: unknown,
    toWrite: (keys: ItemKeys, value: unknown) => { key: ItemKey; item?: Item },
  ): Promise<void> {
    const { signal } = callOptions(options, BATCH_OPTIONS);
    const values = listOf(list);
    if (!values.length) return;
    const writes = await binding.request(signal, (keys) => values.map((value) => toWrite(keys, value)));
    const distinct = new Map(writes.map((write) => [idOf(write.key), write]));
    await fromDriver(driver.writeMany([...distinct.values()], signal), signal);
  }

  /** Sends a write, and again where its condition failed only because an index key alone held a field. */
  async function writeIf<Result>(
    { key, values, test, condition }: ConditionalWrite,
    signal: Signal,
    send: (condition: AttributeCondition | undefined) => Promise<Result>,
  ): Promise<Result> {
    for (let attempts = 1; ; attempts++) {
      try {
        return await fromDriver(send(condition), signal);
      } catch (error) {
        const { keys } = binding;
        if (!isConditionFailure(error) || !testsIndexField(keys, test)) throw error;
        const stored = await unlessDenied(fromDriver(driver.get(key, signal), signal));
        if (!stored || stored === "denied") throw error;
        condition = writeCondition(keys, key, values as Fields, test, stored)!;
        if (!holds(condition, stored)) throw error;
        checkAttempts(attempts);
      }
    }
  }

  const bound: BoundEntity = {
    async put(values: unknown, options?: unknown) {
      const { signal, if: test } = callOptions(options, WRITE_OPTIONS);
      const { key, item, condition } = await binding.request(signal, (keys) => {
        const { key, item } = keys.toItem(values);
        return { key, item, condition: writeCondition(keys, key, values as Fields, test) };
      });
      await writeIf({ key, values, test, condition }, signal, (sent) => driver.put(key, item, sent, signal));
    },
    async get(values: unknown, options?: unknown) {
      const checked = callOptions(options, READ_OPTIONS);
      const { signal } = checked;
      const consistent = booleanOption(checked, "consistent");
      const key = await binding.request(signal, (keys) => keys.keyOf(values));
      const item = await fromDriver(driver.get(key, signal, consistent), signal);
      return item && binding.keys.fromItem(item, values as Fields);
    },
    async remove(values: unknown, options?: unknown) {
      const { signal, if: test } = callOptions(options, WRITE_OPTIONS);
      const { key, condition } = await binding.request(signal, (keys) => {
        const key = keys.keyOf(values);
        return { key, condition: writeCondition(keys, key, values as Fields, test) };
      });
      const item = await writeIf({ key, values, test, condition }, signal, (sent) =>
        driver.remove(key, sent, signal),
      );
      return item && binding.keys.fromItem(item, values as Fields, "removed");
    },
    update: (values: unknown, changes: unknown, options?: unknown) =>
      update(binding, values, changes, options),
    ...queries(binding, definition),
    index(name: string) {
      const index = definition.indexes.find((candidate) => candidate.name === name);
      return queries(binding, index ?? invalidItem(`the entity has no index ${name}`), name);
    },
    scan(options?: unknown) {
      const search = (checked: Fields) => scanSearch(binding, checked);
      return matches({ binding, options, optionNames: SCAN_OPTIONS, search }, (item) => item);
    },
    async getMany(list: unknown, options?: unknown) {
      const checked = callOptions(options, READ_OPTIONS);
      const { signal } = checked;
      const consistent = booleanOption(checked, "consistent");
      const values = listOf(list);
      if (!values.length) return [];
      const wanted = await binding.request(signal, (keys) => values.map((value) => keys.keyOf(value)));
      const distinct = [...new Map(wanted.map((key) => [idOf(key), key])).values()];
      const items = await fromDriver(driver.getMany(distinct, signal, consistent), signal);
      const found = new Map(distinct.map((key, index) => [idOf(key), items[index]]));
      const { keys } = binding;
      return wanted.map((key, index) => {
        const item = found.get(idOf(key));
        return item && keys.fromItem(item, values[index] as Fields);
      });
    },
    putMany: (list: unknown, options?: unknown) =>
      writeMany(list, options, (keys, values) => keys.toItem(values)),
    removeMany: (list: unknown, options?: unknown) =>
      writeMany(list, options, (keys, values) => ({ key: keys.keyOf(values) })),
    toItem(values: unknown) {
      const { item } = binding.keys.toItem(values);
      return driver.storedItem?.(item) ?? item;
    },
    toKey(values: unknown) {
      const { keys } = binding;
      const key = keys.keyOf(values);
      return driver.storedKey?.(key) ?? keys.keyItem(key);
    },
    fromItem(image: unknown) {
      if (image === undefined) return undefined;
      const { keys } = binding;
      const item = fromImage(image);
      if (attributeOf(item, keys.names.pk)?.S === undefined)
        invalidItem(`the item has no string attribute ${keys.names.pk}: check the table's pk option`);
      return keys.owns(keys.storedKey(item)) ? keys.fromItem(item) : undefined;
    },
  };
  return Object.defineProperty(bound, "~binding", { value: binding });
}
