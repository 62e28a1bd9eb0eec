// As a namespace, since importing a name that an old version lacks would fail before it could be told so.
import * as library from "@bufbuild/protobuf";
import type { DescMessage, MessageInitShape } from "@bufbuild/protobuf";
import type { Encoder } from "../../contract/encoder.js";
import { toStoreError } from "../../contract/errors.js";
import { refuseOldPeer } from "../../contract/old-peer.js";
import { checkMessage } from "./check.js";

/**
 * Stores messages of one type in the Protocol Buffers wire format. It needs the `@bufbuild/protobuf` package.
 * Write a message or an object with its fields; a read gives a message.
 *
 * @example
 * ```ts
 * import { DurationSchema } from "@bufbuild/protobuf/wkt";
 * import { protobuf } from "keyschema/encoders/protobuf";
 * import { createStore } from "keyschema/store";
 *
 * const store = createStore({ encoder: protobuf(DurationSchema) });
 * await store.set("timeout", { seconds: 30n });
 * await store.get("timeout"); // { $typeName: "google.protobuf.Duration", seconds: 30n, nanos: 0 }
 * ```
 */
export function protobuf(schema: DescMessage): Encoder {
  if (typeof library.create !== "function") refuseOldPeer("@bufbuild/protobuf", "2.0");
  if (schema?.kind !== "message") {
    throw new TypeError("protobuf() needs a message schema from protoc-gen-es, such as UserSchema.");
  }
  return {
    encode(value) {
      try {
        checkMessage(schema, value);
        return library.toBinary(schema, library.create(schema, value as MessageInitShape<DescMessage>));
      } catch (error) {
        throw toStoreError("invalid_value", `The value does not fit ${schema.typeName}.`, error);
      }
    },
    decode(bytes) {
      try {
        // Bytes fields are views of the input: a copy keeps them apart from it, and never Buffers.
        return library.fromBinary(schema, new Uint8Array(bytes));
      } catch (error) {
        throw toStoreError("decode_failed", `The stored bytes are not a valid ${schema.typeName}.`, error);
      }
    },
  };
}
