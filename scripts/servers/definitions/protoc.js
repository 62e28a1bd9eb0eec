// Not a server: the plugin's tests need the compiler, and are skipped like a server's without it.
import { existsSync } from "node:fs";
import { hasCommands } from "../commands.js";

/** @type {import("../catalog.js").Definition} */
export default {
  // The second holds the .proto files of the well-known types.
  packages: ["protobuf-compiler", "libprotobuf-dev"],
  installed: () => hasCommands("protoc") && existsSync("/usr/include/google/protobuf/descriptor.proto"),
  start() {},
  url: () => "protoc:",
};
