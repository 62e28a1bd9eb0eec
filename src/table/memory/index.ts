/* eslint-disable @typescript-eslint/require-await -- Nothing here waits, but a failure must reject. */
import { conditionFailed } from "../errors.js";
import { attributeOf, type Item } from "../items/attribute.js";
import {
  type AttributeCondition,
  defaultKeyAttributes,
  type ItemKey,
  type Query,
  type Table,
  tableOf,
} from "../items/driver.js";
import { applyUpdate, holds } from "../items/evaluate.js";
import { compareText } from "../items/order.js";

const PAGE = 100;

/** The sort key that a query goes by, and then the item's own key, which breaks ties in an index. */
type SortPosition = readonly [sortKey: string, pk: string, sk: string];

const comparePositions = (a: SortPosition, b: SortPosition): number =>
  compareText(a[0], b[0]) || compareText(a[1], b[1]) || compareText(a[2], b[2]);

const compareKeys = (a: ItemKey, b: ItemKey): number => compareText(a.pk, b.pk) || compareText(a.sk, b.sk);

/**
 * A table in this process, for tests and a first run. It has DynamoDB's behaviour and limits.
 *
 * @example
 * ```ts
 * import { entity, memoryTable } from "keyschema/table";
 *
 * const users = entity<{ id: string }>()({ pk: "user#<id>" }).on(memoryTable());
 * await users.put({ id: "ada" });
 * await users.get({ id: "ada" }); // { id: "ada" }
 * ```
 */
export function memoryTable(): Table {
  // Entities copy what they write and read, so stored items are never shared with a caller.
  const partitions = new Map<string, Map<string, Item>>();
  const read = ({ pk, sk }: ItemKey): Item | undefined => partitions.get(pk)?.get(sk);

  function readIf(key: ItemKey, condition: AttributeCondition | undefined): Item | undefined {
    const item = read(key);
    return !condition || holds(condition, item) ? item : conditionFailed();
  }

  function write({ pk, sk }: ItemKey, item: Item | undefined): void {
    const partition = partitions.get(pk) ?? new Map<string, Item>();
    if (item) partition.set(sk, item);
    else partition.delete(sk);
    if (partition.size) partitions.set(pk, partition);
    else partitions.delete(pk);
  }

  function sortKeyIn({ index, pk }: Query, item: Item | undefined): string | undefined {
    const names = defaultKeyAttributes(index);
    return attributeOf(item, names.pk)?.S === pk ? attributeOf(item, names.sk)?.S : undefined;
  }

  function positionsFor(query: Query): SortPosition[] {
    const { index, from, to, reverse, after } = query;
    const direction = reverse ? -1 : 1;
    const start: SortPosition | undefined = after && [after.indexSk ?? after.sk, after.pk, after.sk];
    const positions: SortPosition[] = [];
    for (const pk of index === undefined ? [query.pk] : partitions.keys()) {
      for (const [sk, item] of partitions.get(pk) ?? []) {
        const sortKey = sortKeyIn(query, item);
        if (
          sortKey === undefined ||
          (from && compareText(sortKey, from) < 0) ||
          (to && compareText(sortKey, to) > 0)
        )
          continue;
        if (!start || direction * comparePositions([sortKey, pk, sk], start) > 0)
          positions.push([sortKey, pk, sk]);
      }
    }
    return positions.sort((a, b) => direction * comparePositions(a, b));
  }

  return tableOf({
    keyAttributes: defaultKeyAttributes,
    get: async (key) => read(key),
    getMany: async (keys) => keys.map(read),
    async put(key, item, condition) {
      readIf(key, condition);
      write(key, item);
    },
    async update(key, update, condition) {
      const item = applyUpdate(readIf(key, condition), update);
      write(key, item);
      return item;
    },
    async remove(key, condition) {
      const item = readIf(key, condition);
      write(key, undefined);
      return item;
    },
    async writeMany(writes) {
      for (const { key, item } of writes) write(key, item);
    },
    async *scan({ pkPrefix, after }) {
      const keys = [...partitions]
        .filter(([pk]) => pk.startsWith(pkPrefix))
        .flatMap(([pk, items]) => Array.from(items.keys(), (sk) => ({ pk, sk })))
        .filter((key) => !after || compareKeys(key, after) > 0)
        .sort(compareKeys);
      for (let start = 0; start < keys.length; start += PAGE)
        yield keys
          .slice(start, start + PAGE)
          .map(read)
          .filter((item) => item !== undefined);
    },
    async *query(query) {
      const positions = positionsFor(query);
      for (let start = 0; start < positions.length; start += PAGE) {
        // An item may have moved or gone while the caller read the page before.
        yield positions.slice(start, start + PAGE).flatMap(([sortKey, pk, sk]) => {
          const item = read({ pk, sk });
          return item && sortKeyIn(query, item) === sortKey ? [item] : [];
        });
      }
    },
  });
}
