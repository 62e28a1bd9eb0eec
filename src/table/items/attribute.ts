/**
 * A value as DynamoDB writes it. Every kind of table takes and gives these.
 *
 * @example
 * ```ts
 * import type { Attribute } from "keyschema/protobuf";
 *
 * const views: Attribute = { N: "7" };
 * ```
 */
export type Attribute =
  | { S: string }
  | { N: string }
  | { B: Uint8Array }
  | { BOOL: boolean }
  | { NULL: boolean }
  | { SS: string[] }
  | { NS: string[] }
  | { BS: Uint8Array[] }
  | { L: Attribute[] }
  | { M: Item };

/**
 * Attributes by name, as the AWS SDK's `PutItemCommand` takes them.
 *
 * @example
 * ```ts
 * import type { Item } from "keyschema/protobuf";
 *
 * const item: Item = { pk: { S: "store:1234" }, closed: { BOOL: false } };
 * ```
 */
export type Item = Record<string, Attribute>;

/** An attribute whose type is still to be found out. */
export type AnyAttribute = Partial<{
  S: string;
  N: string;
  B: Uint8Array;
  BOOL: boolean;
  NULL: boolean;
  SS: string[];
  NS: string[];
  BS: Uint8Array[];
  L: Attribute[];
  M: Item;
}>;

export function attributeOf(item: Item | undefined, name: string): AnyAttribute | undefined {
  return item && Object.hasOwn(item, name) ? item[name] : undefined;
}
