// What `match`, `count`, `matchAll` and `scan` read, before it is cut into the caller's pages.
import { type Fields, parseKey } from "../../core/internal.js";
import type { Signal } from "../../support/abort.js";
import { booleanOption } from "../call.js";
import { attributeOf, type Item } from "../items/attribute.js";
import { NO_SORT_KEY, type Query } from "../items/driver.js";
import { compareText } from "../items/order.js";
import type { Binding } from "./binding.js";
import type { KeyPlans } from "./definition.js";
import { toFilter } from "./key-conditions.js";
import { keyRange } from "./key-range.js";

export interface Found {
  /** Which of the search's entities the item belongs to. */
  readonly entity: number;
  readonly item: Item;
  readonly position: NonNullable<Query["after"]>;
}

export interface Search {
  /** Tells this search from any other, for a cursor. */
  readonly identity: unknown;
  read(
    after: Query["after"],
    wanted: number | undefined,
    signal: Signal,
  ): AsyncIterable<readonly Item[]> | undefined;
  /** `undefined` for an item that the search does not want. */
  identify(item: Item): Found | undefined;
  decode(found: Found): Fields;
}

/** The keys that a query goes by, and the fields that the caller gave for them. */
export interface Target {
  readonly plans: KeyPlans;
  readonly index?: string | undefined;
  readonly fields: unknown;
  /** The items are counted, and not decoded. */
  readonly counts?: boolean;
}

export function querySearch(bindings: readonly Binding[], target: Target, options: Fields): Search {
  const { plans, index, counts = false } = target;
  const { driver } = bindings[0]!;
  const entities = bindings.map(({ keys }) => keys);
  const keys = entities[0]!;
  const reverse = booleanOption(options, "reverse") ?? false;
  const consistent = booleanOption(options, "consistent");
  const { pk, from, to, excluded, sieve } = keyRange(keys, plans, target.fields, options);
  const given = target.fields as Fields;
  const filter = options.filter === undefined ? undefined : toFilter(keys, options.filter);
  const names = driver.keyAttributes(index);
  // A filter reads fields, and so may a sieve where values are not escaped.
  const keysOnly = counts && !filter && !(sieve && !plans.pk.escape);
  // An entity with no sort key of its own can be read whatever the table's is.
  const leastDemanding = entities.find(({ definition }) => !definition.sk) ?? keys;
  const templates = entities.map(({ definition }) => [definition.pk.template, definition.sk?.template]);

  return {
    identity: [templates, index, pk, from, to, reverse, ...(sieve ? [sieve.identity] : [])],
    read(after, wanted, signal) {
      if (excluded === (from ?? "")) return undefined;
      const hints = { wanted, consistent, keysOnly, filter: filter?.remote };
      return driver.query({ index, pk, from, to, reverse, after, ...hints }, signal);
    },
    identify(item) {
      leastDemanding.checkKeyTypes(item);
      const key = keys.storedKey(item);
      const sortKey = attributeOf(item, names.sk)?.S ?? NO_SORT_KEY;
      if (excluded !== undefined && compareText(sortKey, excluded) >= 0) return undefined;
      const entity = entities.findIndex((candidate) => candidate.owns(key));
      if (entity < 0) return undefined;
      if (
        sieve &&
        !(parseKey(plans.sk!, sortKey) && sieve.accepts(sortKey, () => keys.textsIn(item, names.sk)))
      )
        return undefined;
      if (filter && !filter.accepts(keys.complete(item, given))) return undefined;
      const indexSk = index === undefined ? driver.tieBreak?.(item) : sortKey;
      return { entity, item, position: indexSk ? { ...key, indexSk } : key };
    },
    decode: ({ entity, item }) => entities[entity]!.fromItem(item, given),
  };
}

export function scanSearch({ driver, keys }: Binding, options: Fields): Search {
  const { pk, sk } = keys.definition;
  const consistent = booleanOption(options, "consistent");
  const filter = options.filter === undefined ? undefined : toFilter(keys, options.filter);
  return {
    identity: ["scan", pk.template, sk?.template],
    read: (after, wanted, signal) =>
      driver.scan({ pkPrefix: pk.head, after, wanted, consistent, filter: filter?.remote }, signal),
    identify(item) {
      keys.checkKeyTypes(item);
      const position = keys.storedKey(item);
      const isWanted = keys.owns(position) && (!filter || filter.accepts(keys.complete(item)));
      return isWanted ? { entity: 0, item, position } : undefined;
    },
    decode: ({ item }) => keys.fromItem(item),
  };
}
