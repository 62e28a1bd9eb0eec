import { join } from "node:path";
import { condaPackage } from "./conda.js";

const VERSIONS = { 20: "20.20.2", 22: "22.22.3", 24: "24.16.0" };

/** A Node of that major version: the running one if it fits, else a download. */
export function nodeBinary(major) {
  if (parseInt(process.versions.node) === major) {
    return { path: process.execPath, installed: () => true, install() {} };
  }
  const { bin, installed, install } = condaPackage("nodejs", VERSIONS[major]);
  return { path: join(bin, "node"), installed, install };
}
