// The attributes that repeat a field beside `value`. They are written and tested, and never read.
import { type DescField, ScalarType } from "@bufbuild/protobuf";
import type { AnyAttribute, Attribute } from "../../../table/items/attribute.js";
import { listCodec, setCodec } from "../collections.js";
import type { ProtoCodec } from "../proto-codec.js";
import { doubleCodec, scalarCodec } from "../scalars.js";
import { checkedTimestamp, type UnixUnit } from "../time.js";
import { unixCount } from "./numbers.js";
import type { ExposedField } from "./types.js";

export interface Exposed {
  readonly field: DescField;
  readonly attribute: string;
  /** `undefined` is an unset Timestamp. */
  encode(value: unknown, use: "stored" | "tested"): Attribute;
  /** A member of a list or a set, or a part of a text. */
  encodePart(value: unknown): Attribute;
}

// Go widens a float before it writes it, so 0.1 is 0.10000000149011612.
const widenedFloat: ProtoCodec = {
  ...doubleCodec,
  encode: (value, path, depth) =>
    doubleCodec.encode(typeof value === "number" ? Math.fround(value) : value, path, depth),
};

function emptyAsNull(attribute: Attribute): Attribute {
  const { S, B, SS, NS, BS }: AnyAttribute = attribute;
  return (S ?? B ?? SS ?? NS ?? BS)?.length === 0 ? { NULL: true } : attribute;
}

export function exposedOf(field: DescField, attribute: string, as: ExposedField["as"]): Exposed {
  const { message, scalar = ScalarType.INT32, localName } = field;
  if (message) {
    const encode: Exposed["encode"] = (value = {}, use) => {
      const time = checkedTimestamp(message, value, localName);
      return { N: String(unixCount(time, as as UnixUnit, use === "tested" ? localName : undefined)) };
    };
    return { field, attribute, encode, encodePart: (value) => encode(value, "tested") };
  }
  const element = scalar === ScalarType.FLOAT ? widenedFloat : scalarCodec(scalar);
  let whole = element;
  if (field.fieldKind === "list") whole = as === "set" ? setCodec(element, scalar) : listCodec(element);
  return {
    field,
    attribute,
    encode: (value) => emptyAsNull(whole.encode(value, localName, 1)),
    encodePart: (value) => element.encode(value, localName, 2),
  };
}
