import { isObject } from "../../core/internal.js";
import { fromBase64 } from "../../support/base64.js";
import { invalidItem } from "../errors.js";
import type { AnyAttribute, Attribute, Item } from "./attribute.js";

function toBytes(bytes: Uint8Array | string): Uint8Array {
  try {
    return typeof bytes === "string" ? fromBase64(bytes) : bytes;
  } catch (cause) {
    invalidItem("a binary attribute is neither bytes nor base64", { cause });
  }
}

function refuse(): never {
  invalidItem("expected an item of attribute values, such as { pk: { S: text } }");
}

function toAttribute(value: unknown): Attribute {
  if (!isObject(value)) refuse();
  const { B, BS, L, M } = value as AnyAttribute;
  if (B !== undefined) return { B: toBytes(B) };
  if (BS) return { BS: BS.map(toBytes) };
  if (L) return { L: L.map(toAttribute) };
  return M ? { M: fromImage(M) } : (value as Attribute);
}

/** An item from the SDK, or from a Lambda event or an export, where bytes are in base64. */
export function fromImage(image: unknown): Item {
  if (!isObject(image) || Array.isArray(image)) refuse();
  return Object.fromEntries(Object.entries(image).map(([name, value]) => [name, toAttribute(value)]));
}
