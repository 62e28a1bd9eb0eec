/** A value as DynamoDB writes it. Every kind of table takes and gives these. */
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
