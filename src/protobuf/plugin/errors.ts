import type { DescMessage } from "@bufbuild/protobuf";

/** A mistake in a .proto file, as opposed to a fault of the plugin. */
export class ProtoError extends Error {
  constructor(message: DescMessage, fieldName: string | undefined, problem: string) {
    const field = fieldName === undefined ? "" : `, field ${fieldName}`;
    super(`${message.file.proto.name}: message ${message.typeName}${field}: ${problem}`);
  }
}
