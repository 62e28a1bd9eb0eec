// Chooses each field's codec once, so that marshalling never looks at a descriptor.
import { create, type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { scalarZeroValue } from "@bufbuild/protobuf/reflect";
import { FeatureSet_FieldPresence, isWrapperDesc } from "@bufbuild/protobuf/wkt";
import type { Fields } from "../../core/internal.js";
import { checkedName } from "../../table/items/marshal.js";
import { binaryCodec } from "./binary.js";
import { listCodec, mapCodec, setCodec } from "./collections.js";
import { jsonList, jsonMessageCodec, jsonObject, jsonValue } from "./json.js";
import { type FieldPlan, type MessagePlan, nestedCodec } from "./message.js";
import { scalarCodec } from "./scalars.js";
import { durationCodec, timestampCodec, unixCodec } from "./time.js";
import type { FieldSettings } from "./types.js";
import { holdsJsonObject, holdsScalar } from "./unwrapped.js";
import { checkedMessage, type ProtoCodec } from "./proto-codec.js";

type Storage = FieldSettings[string]["as"];

/** A wrapper is stored as its scalar, whether or not protobuf-es unwraps it. */
function wrapperCodec(field: DescField, desc: DescMessage): ProtoCodec {
  const scalar = scalarCodec(desc.fields[0]!.scalar!);
  if (holdsScalar(field)) return scalar;
  const zero = (create(desc) as Fields).value;
  return {
    encode: (value, path, depth) =>
      scalar.encode(checkedMessage(value, desc.typeName, path).value ?? zero, path, depth),
    decode: (attribute, path) => create(desc, { value: scalar.decode(attribute, path) }),
  };
}

function wellKnownCodec(field: DescField, desc: DescMessage, as: Storage): ProtoCodec | undefined {
  switch (desc.typeName) {
    case "google.protobuf.Timestamp":
      return as && as !== "binary" && as !== "set" ? unixCodec(desc, as) : timestampCodec(desc);
    case "google.protobuf.Duration":
      return durationCodec(desc);
    case "google.protobuf.Struct":
      return holdsJsonObject(field) ? jsonObject : jsonMessageCodec(desc, jsonObject);
    case "google.protobuf.Value":
      return jsonMessageCodec(desc, jsonValue);
    case "google.protobuf.ListValue":
      return jsonMessageCodec(desc, jsonList);
    default:
      return isWrapperDesc(desc) ? wrapperCodec(field, desc) : undefined;
  }
}

/** What a field that an init object leaves out stands for. `undefined` where that leaves it unset. */
export function zeroOf(field: DescField): unknown {
  return field.presence === FeatureSet_FieldPresence.IMPLICIT
    ? (create(field.parent) as Fields)[field.localName]
    : undefined;
}

const isJsonValue = (field: DescField): boolean => field.message?.typeName === "google.protobuf.Value";

/** Other writers put `NULL` for an empty member of a list or a map. It keeps its place, as a zero value. */
function memberCodec(field: DescField, element: ProtoCodec): ProtoCodec {
  if (isJsonValue(field)) return element;
  function zero(): unknown {
    if (field.message) return holdsJsonObject(field) ? {} : create(field.message);
    if (field.enum) return field.enum.values[0]!.number;
    return scalarZeroValue(field.scalar, "longAsString" in field && field.longAsString);
  }
  return {
    ...element,
    decode: (attribute, path) => (attribute.NULL ? zero() : element.decode(attribute, path)),
  };
}

function timeTextOf(field: DescField, as: Storage): FieldPlan["timeText"] {
  if (as || field.fieldKind !== "message") return undefined;
  return (["Timestamp", "Duration"] as const).find(
    (name) => field.message.typeName === `google.protobuf.${name}`,
  );
}

export function planMessage(
  root: DescMessage,
  settings: FieldSettings,
  { keepsUnknown }: { keepsUnknown: boolean },
): MessagePlan {
  const plans = new Map<DescMessage, MessagePlan>();
  const settingsOf = (field: DescField): FieldSettings[string] =>
    settings[`${field.parent.typeName}.${field.name}`] ?? {};

  function elementCodec(field: DescField, as: Storage): ProtoCodec {
    const { message } = field;
    if (message) return wellKnownCodec(field, message, as) ?? nestedCodec(() => messagePlanOf(message));
    return scalarCodec(field.scalar ?? ScalarType.INT32, "longAsString" in field && field.longAsString);
  }

  function fieldCodec(field: DescField, as: Storage, element: ProtoCodec): ProtoCodec {
    if (as === "binary") return binaryCodec(field);
    if (field.fieldKind === "map") return mapCodec(field.mapKey, memberCodec(field, element));
    if (field.fieldKind !== "list") return element;
    return as === "set" ? setCodec(element, field.scalar) : listCodec(memberCodec(field, element));
  }

  function planField(field: DescField): FieldPlan {
    const { name = field.name, as } = settingsOf(field);
    const element = elementCodec(field, as);
    return {
      localName: field.localName,
      oneof: field.oneof?.localName,
      attribute: checkedName(name, field.name),
      zero: zeroOf(field),
      isSet: as === "set",
      holdsNull: !as && field.fieldKind === "message" && isJsonValue(field),
      timeText: timeTextOf(field, as),
      codec: fieldCodec(field, as, element),
      part: as === "binary" ? undefined : element,
    };
  }

  function messagePlanOf(desc: DescMessage): MessagePlan {
    let plan = plans.get(desc);
    if (!plan) {
      const fields = desc.fields.filter((field) => !settingsOf(field).skip).map(planField);
      const known = keepsUnknown ? new Set(fields.map(({ attribute }) => attribute)) : undefined;
      plan = { desc, fields, known };
      plans.set(desc, plan);
    }
    return plan;
  }

  return messagePlanOf(root);
}
