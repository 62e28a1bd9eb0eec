// Not a server: a runtime, whose tests are skipped like a server's without it.
import { npmBinary } from "../npm-binary.js";

const from = `@deno/${process.platform}-${process.arch}${process.platform === "linux" ? "-glibc" : ""}`;

/** @type {import("../catalog.js").Definition & { path: string }} */
export default {
  ...npmBinary({ name: "deno", version: "2.9.6", from, file: "deno" }),
  start() {},
  url: () => "deno:",
};
