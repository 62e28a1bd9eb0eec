import { npmBinary } from "./npm-binary.js";

const VERSIONS = { 20: "20.20.2", 22: "22.22.0", 24: "24.23.0" };

/** A Node of that major version: the running one if it fits, else a download. */
export function nodeBinary(major) {
  if (parseInt(process.versions.node) === major) {
    return { path: process.execPath, installed: () => true, install() {} };
  }
  const platform = `${process.platform}-${process.arch}`;
  const from = platform === "darwin-arm64" ? `node-bin-${platform}` : `node-${platform}`;
  return npmBinary({ name: "node", version: VERSIONS[major], from, file: "bin/node" });
}
