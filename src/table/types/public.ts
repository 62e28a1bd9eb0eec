import type { AnyKinds, CheckedTemplate, Kind, Refusal, Settings } from "../../core/internal.js";
import type { Attribute } from "../items/attribute.js";
import type { Table } from "../items/driver.js";
import type { Changes } from "./changes.js";
import type { CheckedIndexes, KeysOf, OnlyFields, WithSettings } from "./declaration.js";
import type { FieldTests } from "./field-tests.js";
import type { AnyKeys, AnyTemplates, IndexesOf, KeyFields } from "./keys.js";
import type {
  CountOptions,
  IndexName,
  Matches,
  MatchFields,
  MatchOptions,
  ReadOptions,
  ScanOptions,
} from "./match.js";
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

type EntityDeclaration<
  Item,
  Pk extends string,
  Sk extends string,
  Indexes,
  Named extends PropertyKey,
  Kinds,
  KindName extends string,
  Escape,
> = {
  /** The template of the partition key. */
  pk: CheckedTemplate<Pk, Item, Settings<{}, Kinds, KindName, Escape>>;
  /** The template of the sort key. */
  sk?: CheckedTemplate<Sk, Item, Settings<{}, Kinds, KindName, Escape>>;
  /** The templates of each secondary index. An item that lacks one of their fields is left out of it. */
  indexes?: CheckedIndexes<Item, Indexes, Settings<{}, Kinds, KindName, Escape>>;
  /** For any field, the name of its stored attribute or a codec. */
  attributes?: Attributes<Item> & OnlyFields<Item, Named>;
  /** Kinds of your own, by the name that the templates use. */
  kinds?: Kinds & Record<KindName, Kind<never, unknown>>;
  /** `false` writes values into keys as they are, for a table that already exists. */
  escape?: Escape;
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
    Kinds extends AnyKinds = {},
    KindName extends string = never,
    Escape extends boolean = true,
  >(
    declaration: [keyof Item] extends [never]
      ? Refusal<"entity needs the type of its items: write entity<Item>()({ pk, sk })">
      : [Unstorable<Item>] extends [Named]
        ? EntityDeclaration<Item, Pk, Sk, Indexes, Named, Kinds, KindName, Escape>
        : NeedsCodec<Item, Exclude<Unstorable<Item>, Named>>,
  ): Entity<Item, WithSettings<KeysOf<Pk, NoInfer<Sk>, NoInfer<Indexes>>, NoInfer<Kinds>, NoInfer<Escape>>>;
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
  get(key: KeyFields<Item, Keys>, options?: ReadOptions): Promise<Item | undefined>;
  /** Changes an item atomically and gives the whole new item. Without `upsert`, a missing item is `not_found`. */
  update<Removed extends (keyof Item & string) | (string & {}) = never>(
    key: KeyFields<Item, Keys>,
    changes: Changes<Item, Keys, Removed>,
    options?: ConditionalOptions<Item> & {
      /** Creates a missing item, from the key's fields and the changes. */
      upsert?: boolean | undefined;
    },
  ): Promise<Item>;
  /** Removes an item and gives it, or `undefined` if there was none. */
  remove(key: KeyFields<Item, Keys>, options?: ConditionalOptions<Item>): Promise<Item | undefined>;
  /** The items that have these fields, in sort key order: those of `pk`, and any leading ones of `sk`. */
  match<Given>(
    fields: MatchFields<Item, Keys, Given>,
    options?: MatchOptions<Item, Keys, NoInfer<Given>>,
  ): Matches<Item>;
  /** How many items `match` would give. */
  count<Given>(
    fields: MatchFields<Item, Keys, Given>,
    options?: CountOptions<Item, Keys, NoInfer<Given>>,
  ): Promise<number>;
  /** All of the entity's items, in no order. It reads the whole table. */
  scan(options?: ScanOptions<Item>): Matches<Item>;
  /** A secondary index, to `match` and `count` by its templates. */
  index<Name extends (keyof IndexesOf<Keys> & string) | (string & {})>(
    name: IndexName<Name, keyof IndexesOf<Keys>>,
  ): Pick<
    BoundEntity<
      Item,
      IndexesOf<Keys> extends Record<Name, infer Index extends AnyTemplates> ? Index : AnyKeys
    >,
    "match" | "count"
  >;
  /** The item for each key, in order, with `undefined` where there is none. */
  getMany(keys: readonly KeyFields<Item, Keys>[], options?: ReadOptions): Promise<(Item | undefined)[]>;
  /** Writes any number of items. It is not atomic. */
  putMany(items: readonly Item[], options?: CallOptions): Promise<void>;
  /** Removes any number of items. It is not atomic. */
  removeMany(keys: readonly KeyFields<Item, Keys>[], options?: CallOptions): Promise<void>;
  /** The attributes that `put` would write, as the `Item` of an AWS SDK command. */
  toItem(item: Item): Record<string, Attribute>;
  /** The key's attributes, as the `Key` of an AWS SDK command. */
  toKey(key: KeyFields<Item, Keys>): Record<string, Attribute>;
  /** Reads attributes from the AWS SDK or a stream's record. `undefined` if they are not this entity's. */
  fromItem(attributes: Readonly<Record<string, object>> | undefined): Item | undefined;
}
