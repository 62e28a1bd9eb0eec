// Not a server: a runtime, whose tests are skipped like a server's without it.
import { npmBinary } from "../npm-binary.js";

const from = `@oven/bun-${process.platform}-${process.arch === "arm64" ? "aarch64" : process.arch}`;

/** @type {import("../catalog.js").Definition & { path: string }} */
export default {
  ...npmBinary({ name: "bun", version: "1.5.0", from, file: "bin/bun" }),
  start() {},
  url: () => "bun:",
};
