import {
  create,
  type DescField,
  type DescMessage,
  fromBinary,
  fromJson,
  type JsonValue,
  type Message,
  toBinary,
  toJson,
} from "@bufbuild/protobuf";
import type { Fields } from "../../core/internal.js";
import { holdsJsonObject, holdsScalar } from "./unwrapped.js";
import { badStored, badValue, checkedMessage, stored, type ProtoCodec } from "./proto-codec.js";

/** The message whose bytes stand for a field's value. */
interface Envelope {
  readonly desc: DescMessage;
  wrap(value: unknown): Message;
  unwrap(message: Message & Fields): unknown;
}

function ownEnvelope(field: DescField, desc: DescMessage): Envelope {
  if (holdsScalar(field))
    return { desc, wrap: (value) => create(desc, { value }), unwrap: (message) => message.value };
  if (holdsJsonObject(field))
    return {
      desc,
      wrap: (value) => fromJson(desc, value as JsonValue),
      unwrap: (message) => toJson(desc, message),
    };
  return {
    desc,
    wrap: (value) => create(desc, checkedMessage(value, desc.typeName, field.name)),
    unwrap: (message) => message,
  };
}

/** Scalars, lists and maps have no encoding of their own, so they are their parent with no other field. */
function parentEnvelope(field: DescField): Envelope {
  const { localName, oneof, parent } = field;
  // Narrowed, or the parent's required fields would have to be set too.
  const desc: DescMessage = {
    ...parent,
    fields: [field],
    members: [oneof ?? field],
    oneofs: oneof ? [oneof] : [],
  };
  return oneof
    ? {
        desc,
        wrap: (value) => create(desc, { [oneof.localName]: { case: localName, value } }),
        unwrap: (message) => (message[oneof.localName] as Fields).value,
      }
    : {
        desc,
        wrap: (value) => create(desc, { [localName]: value }),
        unwrap: (message) => message[localName],
      };
}

export function binaryCodec(field: DescField): ProtoCodec {
  const envelope = field.fieldKind === "message" ? ownEnvelope(field, field.message) : parentEnvelope(field);
  return {
    encode(value, path) {
      try {
        return { B: toBinary(envelope.desc, envelope.wrap(value)) };
      } catch (cause) {
        badValue(path, "a valid value of its field", { cause });
      }
    },
    decode(attribute, path) {
      // Copied, since the bytes fields of the result are views of it.
      const bytes = new Uint8Array(stored(attribute, "B", path));
      const expected = "the protobuf encoding of its field";
      let value: unknown;
      try {
        value = envelope.unwrap(fromBinary(envelope.desc, bytes));
      } catch (cause) {
        badStored(path, expected, { cause });
      }
      return value ?? badStored(path, expected);
    },
  };
}
