import type { DescMessage, MessageInitShape, MessageShape } from "@bufbuild/protobuf";
import type { KeySchema } from "../../core/internal.js";
import type { Item } from "../../table/items/attribute.js";
import type { Table } from "../../table/items/driver.js";
import type { AnyKeys } from "../../table/types/keys.js";
import type { BoundEntity, Condition, Entity } from "../../table/types/public.js";

/** The annotations of a message and of those it reaches, by `<type name>.<proto field name>`. */
export type FieldSettings = Record<
  string,
  { name?: string; skip?: true; as?: "binary" | "set" | "unix_second" | "unix_milli" | "unix_nano" }
>;

export type MessageKeys = { pk?: KeySchema; sk?: KeySchema };

export interface MappingOptions<Keys> {
  /** Schemas over the local names of the message's fields. */
  keys?: Keys;
  /** The attributes that hold the keys, `pk` and `sk` by default. */
  keyAttributes?: { pk: string; sk?: string };
  /** How fields are stored, by `<type name>.<proto field name>`. */
  fields?: FieldSettings;
}

type CallOptions = { signal?: AbortSignal | undefined };

/**
 * An entity of messages, whose `put` also takes what `create` takes. It has a name so that a
 * generated file can export one.
 *
 * @example
 * ```ts
 * import { ApiSchema } from "@bufbuild/protobuf/wkt";
 * import { schema } from "keyschema";
 * import { itemMapping, type MessageEntity } from "keyschema/protobuf";
 * import { memoryTable } from "keyschema/table";
 *
 * const { entity } = itemMapping(ApiSchema, { keys: { pk: schema("api:<name>") } });
 * const Apis: MessageEntity<typeof ApiSchema, { pk: "api:<name>" }> = entity;
 * await Apis.on(memoryTable()).put({ name: "library" });
 * ```
 */
export interface MessageEntity<in out Desc extends DescMessage, in out Keys extends AnyKeys> extends Entity<
  MessageShape<Desc>,
  Keys
> {
  /** The entity's messages in `table`. Throws if its keys could be those of another entity there. */
  on(table: Table): BoundMessageEntity<Desc, Keys>;
}

/**
 * An entity of messages on a table. It has a name so that a module can export one.
 *
 * @example
 * ```ts
 * import { ApiSchema } from "@bufbuild/protobuf/wkt";
 * import { schema } from "keyschema";
 * import { itemMapping, type BoundMessageEntity } from "keyschema/protobuf";
 * import { memoryTable } from "keyschema/table";
 *
 * const { entity } = itemMapping(ApiSchema, { keys: { pk: schema("api:<name>") } });
 * const apis: BoundMessageEntity<typeof ApiSchema, { pk: "api:<name>" }> = entity.on(memoryTable());
 * await apis.putMany([{ name: "library" }, { name: "shop", version: "2" }]);
 * ```
 */
// An intersection, since the compiler compares a subtype member by member and `matchAll` would refuse it.
export type BoundMessageEntity<Desc extends DescMessage, Keys extends AnyKeys> = InitWriters<Desc> &
  BoundEntity<MessageShape<Desc>, Keys>;

interface InitWriters<Desc extends DescMessage> {
  /** Writes a message, in place of any that has its key. Missing fields get their zero values. */
  put(
    message: MessageShape<Desc> | MessageInitShape<Desc>,
    options?: CallOptions & { if?: Condition<MessageShape<Desc>> | undefined },
  ): Promise<void>;
  /** Writes any number of messages. It is not atomic. */
  putMany(
    messages: readonly (MessageShape<Desc> | MessageInitShape<Desc>)[],
    options?: CallOptions,
  ): Promise<void>;
}

type EntityPart<Desc extends DescMessage, Keys> = Keys extends { pk: { template: infer Pk extends string } }
  ? {
      /** The messages as an entity, ready for `.on(table)`. */
      readonly entity: MessageEntity<
        Desc,
        Keys extends { sk: { template: infer Sk extends string } } ? { pk: Pk; sk: Sk } : { pk: Pk }
      >;
    }
  : unknown;

export type ItemMapping<Desc extends DescMessage, Keys> = {
  /** The message's attributes, with its keys. Throws `invalid_item` for what DynamoDB cannot hold. */
  readonly marshal: (message: MessageInitShape<Desc>) => Item;
  /** Ignores unknown attributes, and throws `invalid_item` for one that does not fit its field. */
  readonly unmarshal: (item: Readonly<Record<string, object>>) => MessageShape<Desc>;
} & EntityPart<Desc, Keys>;
