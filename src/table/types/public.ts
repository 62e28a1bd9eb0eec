import type { CheckedTemplate, NoSettings, Refusal } from "../../core/internal.js";
import type { Table } from "../items/driver.js";
import type { Changes } from "./changes.js";
import type { CheckedIndexes, KeysOf, OnlyFields } from "./declaration.js";
import type { FieldTests } from "./field-tests.js";
import type { AnyKeys, AnyTemplates, IndexesOf, KeyFields } from "./keys.js";
import type { IndexName, Matches, MatchFields, MatchOptions } from "./match.js";
import type { NeedsCodec, Storable, Unstorable } from "./storable.js";

/**
 * How one field is stored, for the `attributes` option.
 *
 * @example
 * ```ts
 * import { entity, type Codec } from "keyschema/table";
 *
 * const pattern: Codec<RegExp, string> = { encode: (value) => value.source, decode: (text) => RegExp(text) };
 * entity<{ id: string; test: RegExp }>()({ pk: "rule#<id>", attributes: { test: pattern } });
 * ```
 */
export interface Codec<Value, Stored = Storable> {
  /** The stored attribute's name, if it is not the field's. */
  readonly name?: string | undefined;
  /** Gives plain data that a table can hold, or a `bigint` for a number of many digits. */
  readonly encode: (value: Value) => Stored;
  /** Gives back the value that `encode` took. */
  // A method, so that a codec of any one stored type is a `Codec<Value>`.
  decode(stored: Stored): Value;
}

/**
 * Tests of an item's fields, all of which must hold. `any` and `all` combine conditions.
 *
 * @example
 * ```ts
 * import type { Condition } from "keyschema/table";
 *
 * const unread: Condition<{ views?: number }> = { any: [{ views: { eq: 0 } }, { views: { exists: false } }] };
 * ```
 */
export type Condition<Item> = {
  [Field in keyof Item | "any" | "all"]?:
    | (Field extends keyof Item ? FieldTests<Exclude<Item[Field], undefined>> : never)
    | (Field extends "any" | "all" ? readonly Condition<Item>[] : never);
};

type Attributes<Item> = {
  [Field in keyof Item]?: Field extends Unstorable<Item>
    ? Codec<Item[Field] & {}>
    : string | Codec<Item[Field] & {}>;
};

type EntityDeclaration<Item, Pk extends string, Sk extends string, Indexes, Named extends PropertyKey> = {
  /** The template of the partition key. */
  pk: CheckedTemplate<Pk, Item, NoSettings>;
  /** The template of the sort key. */
  sk?: CheckedTemplate<Sk, Item, NoSettings>;
  /** The templates of each secondary index. An item that lacks one of their fields is left out of it. */
  indexes?: CheckedIndexes<Item, Indexes>;
  /** For any field, the name of its stored attribute or a codec. */
  attributes?: Attributes<Item> & OnlyFields<Item, Named>;
};

/**
 * What `entity<Item>()` returns. It has a name so that a module can export one.
 *
 * @example
 * ```ts
 * import { entity, type EntityDeclarer } from "keyschema/table";
 *
 * const forUser: EntityDeclarer<{ id: number }> = entity();
 * forUser({ pk: "user#<id>" });
 * ```
 */
export interface EntityDeclarer<Item> {
  <
    const Pk extends string,
    const Sk extends string = never,
    // Loose, since an index that failed the constraint would get no sentence.
    const Indexes extends Readonly<Record<string, AnyTemplates | {}>> = never,
    Named extends PropertyKey = never,
  >(
    declaration: [keyof Item] extends [never]
      ? Refusal<"entity needs the type of its items: write entity<Item>()({ pk, sk })">
      : [Unstorable<Item>] extends [Named]
        ? EntityDeclaration<Item, Pk, Sk, Indexes, Named>
        : NeedsCodec<Item, Exclude<Unstorable<Item>, Named>>,
  ): Entity<Item, KeysOf<Pk, NoInfer<Sk>, NoInfer<Indexes>>>;
}

/**
 * A kind of item and the templates of its keys. A bare `Entity` is any entity.
 *
 * @example
 * ```ts
 * import { entity, type Entity } from "keyschema/table";
 *
 * const Users: Entity<{ id: number }, { pk: "user#<id>" }> = entity<{ id: number }>()({ pk: "user#<id>" });
 * ```
 */
export interface Entity<
  /** @ts-ignore Declared variance spares the compiler a look at every member, and lets a bare `Entity` accept all. */
  out Item = unknown,
  /** @ts-ignore As above. */
  out Keys extends AnyKeys = AnyKeys,
> {
  /** The entity's items in `table`. Throws if its keys could be those of another entity there. */
  on(table: Table): BoundEntity<Item, Keys>;
  /** Not for use by programs. */
  readonly "~entity": object;
}

type CallOptions = { signal?: AbortSignal | undefined };

type ConditionalOptions<Item> = {
  /** What must hold of the stored item. Otherwise the call fails with `condition_failed`. */
  if?: Condition<Item> | undefined;
  signal?: AbortSignal | undefined;
};

/**
 * An entity on a table. A `key` is the fields that `pk` and `sk` use, so an item is its own key.
 *
 * @example
 * ```ts
 * import { entity, memoryTable, type BoundEntity } from "keyschema/table";
 *
 * type User = { id: number; name: string };
 * const users: BoundEntity<User, { pk: "user#<id>" }> = entity<User>()({ pk: "user#<id>" }).on(memoryTable());
 * await users.put({ id: 7, name: "Ada" });
 * await users.get({ id: 7 }); // { id: 7, name: "Ada" }
 * ```
 */
export interface BoundEntity<
  /** @ts-ignore Declared variance, as for `Entity`. */
  out Item = unknown,
  /** @ts-ignore As above. */
  out Keys extends AnyKeys = AnyKeys,
> {
  /** Writes an item, in place of any that has its key. */
  put(item: Item, options?: ConditionalOptions<Item>): Promise<void>;
  /** The item, or `undefined` if there is none. */
  get(key: KeyFields<Item, Keys>, options?: CallOptions): Promise<Item | undefined>;
  /** Changes an item atomically and gives the whole new item. A missing item is `not_found`. */
  update<Removed extends (keyof Item & string) | (string & {}) = never>(
    key: KeyFields<Item, Keys>,
    changes: Changes<Item, Keys, Removed>,
    options?: ConditionalOptions<Item>,
  ): Promise<Item>;
  /** Removes an item and gives it, or `undefined` if there was none. */
  remove(key: KeyFields<Item, Keys>, options?: ConditionalOptions<Item>): Promise<Item | undefined>;
  /** The items that have these fields, in sort key order: those of `pk`, and any leading ones of `sk`. */
  match<Given>(
    fields: MatchFields<Item, Keys, Given>,
    options?: MatchOptions<Item, Keys, NoInfer<Given>>,
  ): Matches<Item>;
  /** A secondary index, to `match` by its templates. */
  index<Name extends (keyof IndexesOf<Keys> & string) | (string & {})>(
    name: IndexName<Name, keyof IndexesOf<Keys>>,
  ): Pick<
    BoundEntity<
      Item,
      IndexesOf<Keys> extends Record<Name, infer Index extends AnyTemplates> ? Index : AnyKeys
    >,
    "match"
  >;
  /** The item for each key, in order, with `undefined` where there is none. */
  getMany(keys: readonly KeyFields<Item, Keys>[], options?: CallOptions): Promise<(Item | undefined)[]>;
  /** Writes any number of items. It is not atomic. */
  putMany(items: readonly Item[], options?: CallOptions): Promise<void>;
  /** Removes any number of items. It is not atomic. */
  removeMany(keys: readonly KeyFields<Item, Keys>[], options?: CallOptions): Promise<void>;
}
