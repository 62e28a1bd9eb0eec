// Attributes that are no field ride on the message that was read, so that writing it again keeps them.
import type { Fields } from "../../core/internal.js";
import type { Item } from "../../table/items/attribute.js";

// An enumerable symbol: `{ ...message }` copies it, while JSON and protobuf's own functions pass it by.
const UNKNOWN = Symbol.for("keyschema.unknown-attributes");

type Carrier = { [UNKNOWN]?: Item };

export function keepUnknown(message: Fields, item: Item, isKnown: (name: string) => boolean): void {
  for (const name of Object.keys(item)) {
    if (isKnown(name) || name === "__proto__") continue;
    ((message as Carrier)[UNKNOWN] ??= {})[name] = item[name]!;
  }
}

/** `item`, with what `message` carries under any other name. */
export function withUnknown(item: Item, message: Fields): Item {
  const unknown = (message as Carrier)[UNKNOWN];
  return unknown ? { ...unknown, ...item } : item;
}
