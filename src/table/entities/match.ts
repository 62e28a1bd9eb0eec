import type { Fields } from "../../core/internal.js";
import type { Signal } from "../../support/abort.js";
import { callOptions, fromDriver } from "../call.js";
import { invalidItem } from "../errors.js";
import type { Item } from "../items/attribute.js";
import type { Matches } from "../types/match.js";
import type { Binding } from "./binding.js";
import { readCursor, writeCursor } from "./cursor.js";
import type { Found, Search } from "./search.js";

/** One call that reads many items. */
export interface Reading {
  readonly binding: Binding;
  readonly options: unknown;
  readonly optionNames: readonly string[];
  search(options: Fields): Search;
}

export const PAGING_OPTIONS = ["limit", "cursor", "consistent", "signal"];

async function* sift(
  search: Search,
  source: AsyncIterable<readonly Item[]> | undefined,
  signal: Signal,
): AsyncGenerator<Found[]> {
  if (!source) return;
  const iterator = source[Symbol.asyncIterator]();
  try {
    for (;;) {
      const step = await fromDriver(iterator.next(), signal);
      if (step.done) return;
      yield step.value.flatMap((item) => search.identify(item) ?? []);
    }
  } finally {
    // Not waited for: after an abort the driver may still be stuck in its request.
    iterator.return?.().catch(() => {});
  }
}

async function start(reading: Reading, lookAhead: number) {
  const options = callOptions(reading.options, reading.optionNames);
  const { limit = Infinity, cursor, signal } = options;
  if (typeof limit !== "number" || !(limit === Infinity || (Number.isInteger(limit) && limit > 0))) {
    invalidItem("limit must be a whole number, at least 1");
  }
  const { search, after } = await reading.binding.request(signal, () => {
    const search = reading.search(options);
    return { search, after: cursor === undefined ? undefined : readCursor(search.identity, cursor) };
  });
  const wanted = limit === Infinity ? undefined : limit + lookAhead;
  return { search, pages: sift(search, search.read(after, wanted, signal), signal), limit, signal };
}

export async function count(reading: Reading): Promise<number> {
  let total = 0;
  for await (const page of (await start(reading, 0)).pages) total += page.length;
  return total;
}

/** Nothing is checked or sent until the result is iterated or paged, so every failure is a rejection. */
export function matches<Result>(
  reading: Reading,
  toResult: (fields: Fields, entity: number) => Result,
): Matches<Result> {
  return {
    async *[Symbol.asyncIterator]() {
      const { search, pages, limit, signal } = await start(reading, 0);
      let given = 0;
      for await (const page of pages) {
        for (const found of page) {
          yield toResult(search.decode(found), found.entity);
          given++;
          if (given === limit) return;
          signal?.throwIfAborted();
        }
      }
    },
    async page() {
      // One item more tells whether this page is the last.
      const { search, pages, limit } = await start(reading, 1);
      const items: Result[] = [];
      let last: Found | undefined;
      for await (const page of pages) {
        for (const found of page) {
          if (items.length === limit) return { items, cursor: writeCursor(search.identity, last!.position) };
          items.push(toResult(search.decode(found), found.entity));
          last = found;
        }
      }
      return { items, cursor: undefined };
    },
  };
}
