import { ScalarType } from "@bufbuild/protobuf";
import type { Fields } from "../../core/internal.js";
import { invalidItem } from "../../table/errors.js";
import type { AnyAttribute, Attribute, Item } from "../../table/items/attribute.js";
import { checkedName } from "../../table/items/marshal.js";
import { scalarCodec } from "./scalars.js";
import { badValue, checkedObject, deeper, stored, type ProtoCodec } from "./proto-codec.js";

function encodeEach(element: ProtoCodec, list: unknown, path: string, depth: number): Attribute[] {
  if (!Array.isArray(list)) badValue(path, "an array");
  const attributes: Attribute[] = [];
  for (let index = 0; index < list.length; index++)
    attributes.push(element.encode(list[index], `${path}[${index}]`, depth));
  return attributes;
}

export function listCodec(element: ProtoCodec): ProtoCodec {
  return {
    encode: (list, path, depth) => ({ L: encodeEach(element, list, path, deeper(depth, path)) }),
    decode: (attribute, path) =>
      stored(attribute, "L", path).map((member, index) => element.decode(member, `${path}[${index}]`)),
  };
}

function memberTypeOf(scalar: ScalarType | undefined): "S" | "B" | "N" {
  if (scalar === ScalarType.STRING) return "S";
  return scalar === ScalarType.BYTES ? "B" : "N";
}

export function setCodec(element: ProtoCodec, scalar: ScalarType | undefined): ProtoCodec {
  const type = memberTypeOf(scalar);
  const setType = `${type}S` as const;
  return {
    encode(list, path, depth) {
      const members = encodeEach(element, list, path, depth).map((member: AnyAttribute) => member[type]);
      if (new Set(members.map(String)).size < members.length)
        invalidItem(`${path} is stored as a set, so it cannot hold a value twice`);
      return { [setType]: members } as unknown as Attribute;
    },
    decode: (attribute, path) =>
      stored(attribute, setType, path).map((member, index) =>
        element.decode({ [type]: member }, `${path}[${index}]`),
      ),
  };
}

/** Only a key's one spelling passes, since "1" and "01" would be a single entry on the wire. */
function keyTest(type: ScalarType): (key: string) => boolean {
  if (type === ScalarType.STRING) return () => true;
  if (type === ScalarType.BOOL) return (key) => key === "true" || key === "false";
  const integer = scalarCodec(type);
  return (key) => {
    try {
      return (integer.encode(key, "", 0) as AnyAttribute).N === key;
    } catch {
      return false;
    }
  };
}

export function mapCodec(keyType: ScalarType, element: ProtoCodec): ProtoCodec {
  const isKey = keyTest(keyType);
  const checkedKey = (key: string, path: string): string =>
    isKey(key)
      ? checkedName(key, path)
      : invalidItem(`${path} has a key that is no ${ScalarType[keyType].toLowerCase()}`);
  return {
    encode(value, path, depth) {
      const map = checkedObject(value, path);
      const inner = deeper(depth, path);
      const M: Item = {};
      for (const key of Object.keys(map))
        M[checkedKey(key, path)] = element.encode(map[key], `${path}.${key}`, inner);
      return { M };
    },
    decode(attribute, path) {
      const members = stored(attribute, "M", path);
      const map: Fields = {};
      for (const key of Object.keys(members))
        map[checkedKey(key, `the stored ${path}`)] = element.decode(members[key]!, `${path}.${key}`);
      return map;
    },
  };
}
