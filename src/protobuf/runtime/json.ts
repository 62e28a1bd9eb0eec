// Struct, Value and ListValue are stored as the plain data that they stand for.
import { create, type DescMessage, fromJson, type JsonValue, ScalarType, toJson } from "@bufbuild/protobuf";
import { checkedText } from "../../table/items/marshal.js";
import { listCodec, mapCodec } from "./collections.js";
import { doubleCodec } from "./scalars.js";
import { badStored, badValue, checkedMessage, type ProtoCodec } from "./proto-codec.js";

export const jsonValue: ProtoCodec = {
  encode(value, path, depth) {
    if (value === null) return { NULL: true };
    if (typeof value === "string") return { S: checkedText(value, path) };
    if (typeof value === "boolean") return { BOOL: value };
    if (typeof value === "number") return doubleCodec.encode(value, path, depth);
    return (Array.isArray(value) ? jsonList : jsonObject).encode(value, path, depth);
  },
  decode(attribute, path) {
    if (attribute.NULL) return null;
    if (attribute.N !== undefined) return doubleCodec.decode(attribute, path);
    if (attribute.L) return jsonList.decode(attribute, path);
    if (attribute.M) return jsonObject.decode(attribute, path);
    return attribute.S ?? attribute.BOOL ?? badStored(path, "of type S, N, BOOL, NULL, L or M");
  },
};

export const jsonList: ProtoCodec = listCodec(jsonValue);
export const jsonObject: ProtoCodec = mapCodec(ScalarType.STRING, jsonValue);

/** For where protobuf-es holds the data as a message. */
export function jsonMessageCodec(desc: DescMessage, data: ProtoCodec): ProtoCodec {
  return {
    encode(value, path, depth) {
      const init = checkedMessage(value, desc.typeName, path);
      let json: JsonValue;
      try {
        json = toJson(desc, create(desc, init));
      } catch (cause) {
        badValue(path, `a ${desc.typeName} that JSON can hold`, { cause });
      }
      return data.encode(json, path, depth);
    },
    decode: (attribute, path) => fromJson(desc, data.decode(attribute, path) as JsonValue),
  };
}
