import type { DescMessage, MessageInitShape, MessageShape } from "@bufbuild/protobuf";
import type { KeySchema } from "../../../core/internal.js";
import type { AnyKeys } from "../../../table/types/keys.js";
import type { Item, MessageEntity } from "../index.js";

/** The attributes that hold a partition key and a sort key. */
export interface KeyAttributes {
  pk: string;
  sk?: string;
}

/** A field that is also written as an attribute of its own. */
export interface ExposedField {
  /** The field's name in the `.proto` file. */
  field: string;
  as?: "set" | "unix_second" | "unix_milli" | "unix_nano";
}

export interface GoLayout {
  /** The text of the attribute `typ`. */
  typ: string;
  /** The attributes that are built from fields. A partition key is given without its shard. */
  keys?: Record<string, KeySchema | "">;
  /** Which of `keys` are the table's. */
  primary?: KeyAttributes;
  /** Which of `keys` are each index's. */
  indexes?: Record<string, KeyAttributes>;
  /** How many shards a partition has: a power of two. */
  shards?: number;
  /** The name of the Timestamp field that gives the attribute `version`. */
  version?: string;
  /** The name of the Timestamp field that gives the attribute `deleted`. */
  deleted?: string;
  /** By the names of their attributes. */
  exposed?: Record<string, ExposedField>;
  /** Whether `value` may be compressed. */
  zstd?: boolean;
}

export type GoMapping<Desc extends DescMessage, Keys extends AnyKeys> = {
  /** The item that the Go code writes for the message, with `value` left uncompressed. */
  readonly marshal: (message: MessageInitShape<Desc>) => Item;
  /** Reads `value`. Throws `invalid_item` if `typ` names another message. */
  readonly unmarshal: (item: Readonly<Record<string, object>>) => MessageShape<Desc>;
} & ([Keys] extends [never]
  ? unknown
  : {
      /** The messages as an entity, ready for `.on(table)`. It refuses `update`. */
      readonly entity: MessageEntity<Desc, Keys>;
    });
