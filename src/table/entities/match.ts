import type { Fields } from "../../core/internal.js";
import { callOptions, fromDriver } from "../call.js";
import { invalidItem } from "../errors.js";
import { attributeOf, type Item } from "../items/attribute.js";
import { type ItemKey, NO_SORT_KEY, type Query, type TableDriver } from "../items/driver.js";
import { compareText } from "../items/order.js";
import type { Matches } from "../types/match.js";
import { readCursor, writeCursor } from "./cursor.js";
import type { ItemKeys } from "./item-keys.js";
import type { PartitionRange } from "./key-range.js";

/** What a query reads, and the entities whose items it returns. */
export interface EntitySearch<Result> {
  readonly driver: TableDriver;
  readonly index?: string;
  readonly entities: readonly ItemKeys[];
  readonly optionNames: readonly string[];
  range(bounds: unknown): PartitionRange;
  toResult(entity: number, fields: Fields): Result;
}

interface MatchedItem {
  readonly entity: number;
  readonly item: Item;
  readonly position: NonNullable<Query["after"]>;
}

export const PAGING_OPTIONS = ["limit", "cursor", "reverse", "signal"];

function start<Result>(search: EntitySearch<Result>, options: unknown, lookAhead: number) {
  const { driver, index, entities } = search;
  const {
    limit = Infinity,
    cursor,
    reverse = false,
    range,
    signal,
  } = callOptions(options, search.optionNames);
  if (typeof limit !== "number" || !(limit === Infinity || (Number.isInteger(limit) && limit > 0))) {
    invalidItem("limit must be a whole number, at least 1");
  }
  if (typeof reverse !== "boolean") invalidItem("reverse must be true or false");
  const { pk, from, to, excluded } = search.range(range);
  const identity = [
    entities.map(({ definition }) => [definition.pk.template, definition.sk?.template]),
    index,
    pk,
    from,
    to,
    reverse,
  ];
  const after = cursor === undefined ? undefined : readCursor(identity, cursor);
  const wanted = limit === Infinity ? undefined : limit + lookAhead;
  const indexSkName = index === undefined ? undefined : driver.keyAttributes(index).sk;

  function identify(item: Item): MatchedItem[] {
    const key: ItemKey = entities[0]!.storedKey(item);
    const indexSk = indexSkName && (attributeOf(item, indexSkName)?.S ?? NO_SORT_KEY);
    if (excluded !== undefined && compareText(indexSk ?? key.sk, excluded) >= 0) return [];
    const entity = entities.findIndex((keys) => keys.owns(key));
    return entity < 0 ? [] : [{ entity, item, position: indexSk ? { ...key, indexSk } : key }];
  }

  async function* pages(): AsyncGenerator<MatchedItem[]> {
    if (from !== undefined && from === excluded) return;
    const query: Query = { index, pk, from, to, reverse: reverse as boolean, after, wanted };
    const iterator = driver.query(query, signal)[Symbol.asyncIterator]();
    try {
      for (;;) {
        const step = await fromDriver(iterator.next(), signal);
        if (step.done) return;
        yield step.value.flatMap(identify);
      }
    } finally {
      // Not waited for: after an abort the driver may still be stuck in its request.
      iterator.return?.().catch(() => {});
    }
  }
  return { pages: pages(), limit, identity, signal };
}

/** Nothing is checked or sent until the result is iterated or paged, so every failure is a rejection. */
export function matches<Result>(search: EntitySearch<Result>, options: unknown): Matches<Result> {
  const decode = ({ entity, item }: MatchedItem): Result =>
    search.toResult(entity, search.entities[entity]!.fromItem(item));
  return {
    async *[Symbol.asyncIterator]() {
      const { pages, limit, signal } = start(search, options, 0);
      let count = 0;
      for await (const page of pages) {
        for (const found of page) {
          yield decode(found);
          count++;
          if (count === limit) return;
          signal?.throwIfAborted();
        }
      }
    },
    async page() {
      // One item more tells whether this page is the last.
      const { pages, limit, identity } = start(search, options, 1);
      const items: Result[] = [];
      let last: MatchedItem | undefined;
      for await (const page of pages) {
        for (const found of page) {
          if (items.length === limit) return { items, cursor: writeCursor(identity, last!.position) };
          items.push(decode(found));
          last = found;
        }
      }
      return { items, cursor: undefined };
    },
  };
}
