// What an entity asks of a table. Entities check keys, items and limits first, so drivers need not.
import type { Signal } from "../../support/abort.js";
import type { Attribute, Item } from "./attribute.js";

/** The sort key of an entity or index that declares none. No placeholder can write it. */
export const NO_SORT_KEY = "#";

export interface ItemKey {
  readonly pk: string;
  readonly sk: string;
}

export type Operator =
  | "eq"
  | "ne"
  | "lt"
  | "lte"
  | "gt"
  | "gte"
  | "between"
  | "in"
  | "beginsWith"
  | "contains"
  | "exists"
  | "absent";

/** `attribute` is one top-level name, even if it holds a dot. No list is empty. */
export type AttributeCondition =
  | { readonly attribute: string; readonly operator: Operator; readonly operands: readonly Attribute[] }
  | { readonly any: readonly AttributeCondition[] }
  | { readonly all: readonly AttributeCondition[] };

/** No attribute is in two clauses, and at least one clause has one. */
export interface Update {
  readonly set: Item;
  /** Numbers to add, or sets to extend with. A missing attribute counts as zero or empty. */
  readonly add: Item;
  /** Lists to put at the end. A missing attribute counts as empty. */
  readonly append: Item;
  readonly remove: readonly string[];
  /** Given if the update may create the item: its key, and attributes to write only where they are missing. */
  readonly initial?: Item;
}

/** What a query and a scan share. A driver may ignore any of it, since the entity sifts what it gets. */
interface ReadHints {
  /** How many items the caller expects to need. It may read on. */
  readonly wanted: number | undefined;
  /** `undefined` asks for a strongly consistent read, except on an index. */
  readonly consistent?: boolean | undefined;
  /** Items that fail this are of no use. It tests no attribute of a key. */
  readonly filter?: AttributeCondition | undefined;
}

export interface Scan extends ReadHints {
  /** Text that every wanted partition key starts with. */
  readonly pkPrefix: string;
  /** The item to go on after, which may have been removed since. */
  readonly after: ItemKey | undefined;
}

export interface Query extends ReadHints {
  /** The caller reads nothing of an item but its keys. */
  readonly keysOnly?: boolean;
  readonly index: string | undefined;
  readonly pk: string;
  /** The least and the greatest sort key, both included, in UTF-8 order. Neither is ever empty. */
  readonly from: string | undefined;
  readonly to: string | undefined;
  readonly reverse: boolean;
  /** The item to go on after, which may have been removed since. `indexSk` comes with `index`. */
  readonly after: (ItemKey & { readonly indexSk?: string }) | undefined;
}

/**
 * Items include their key attributes. A failed condition is a `TableError` with `condition_failed`;
 * an entity turns whatever is not a `TableError` into `backend_failed`, and ends the wait on an abort.
 */
export interface TableDriver {
  /** The attributes that hold the table's key, or that of an index. */
  keyAttributes(index?: string): ItemKey;
  /** Offers an entity's own names for an index's attributes, in place of the defaults. */
  offerIndexNames?(index: string, names: { pk: string; sk: string | undefined }): void;
  /** Looks at the real table, which may change `keyAttributes()`. Gives nothing once that is done. */
  prepare?(signal: Signal): Promise<void> | undefined;
  /** An item and a key as they are sent, where that is not with both key attributes. */
  storedItem?(item: Item): Item;
  storedKey?(key: ItemKey): Item;
  /** Where items can share a key, text that tells them apart. It comes back as a query's `after.indexSk`. */
  tieBreak?(item: Item): string;
  get(key: ItemKey, signal: Signal, consistent?: boolean): Promise<Item | undefined>;
  put(key: ItemKey, item: Item, condition: AttributeCondition | undefined, signal: Signal): Promise<void>;
  /** Gives the whole new item. Without `update.initial`, the condition includes that the item exists. */
  update(key: ItemKey, update: Update, condition: AttributeCondition, signal: Signal): Promise<Item>;
  /** Gives the old item. */
  remove(key: ItemKey, condition: AttributeCondition | undefined, signal: Signal): Promise<Item | undefined>;
  /** Pages, each read only when it is asked for. A page may be empty. */
  query(query: Query, signal: Signal): AsyncIterable<readonly Item[]>;
  /** Pages of the whole table, in an order of the driver's own. */
  scan(scan: Scan, signal: Signal): AsyncIterable<readonly Item[]>;
  /** Any number of distinct keys, and their items in that order. */
  getMany(keys: readonly ItemKey[], signal: Signal, consistent?: boolean): Promise<(Item | undefined)[]>;
  /** Any number of distinct keys. One with no item is removed. */
  writeMany(writes: readonly { key: ItemKey; item?: Item }[], signal: Signal): Promise<void>;
}

/**
 * Where entities keep their items: `memoryTable()`, `dynamoTable(…)` or `s3Table(…)`.
 *
 * @example
 * ```ts
 * import { entity, memoryTable, type Table } from "keyschema/table";
 *
 * const table: Table = memoryTable();
 * entity<{ id: string }>()({ pk: "user#<id>" }).on(table);
 * ```
 */
export interface Table {
  /** Not for use by programs. */
  readonly "~table": object;
}

export function tableOf(driver: TableDriver): Table {
  return { "~table": { driver, entities: [] } };
}

export function defaultKeyAttributes(index?: string): ItemKey {
  return index === undefined ? { pk: "pk", sk: "sk" } : { pk: `${index}_pk`, sk: `${index}_sk` };
}
