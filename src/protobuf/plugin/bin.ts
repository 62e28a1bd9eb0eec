#!/usr/bin/env node
// The peers are optional, so nothing that needs them is imported until they are known to be there.
import { createRequire } from "node:module";

const PEERS = ["@bufbuild/protobuf", "@bufbuild/protoplugin"];

function isMissing(peer: string): boolean {
  try {
    createRequire(import.meta.url).resolve(peer);
    return false;
  } catch {
    return true;
  }
}

/** Version 1 of each lacks the name that is looked for. */
async function hasOldPeer(): Promise<boolean> {
  if (!("create" in (await import("@bufbuild/protobuf")))) return true;
  return !("safeIdentifier" in (await import("@bufbuild/protoplugin")));
}

const missing = PEERS.filter(isMissing);
if (missing.length > 0) {
  process.stderr.write(`protoc-gen-keyschema needs more packages: npm install ${missing.join(" ")}\n`);
  process.exitCode = 1;
} else if (await hasOldPeer()) {
  const latest = PEERS.map((peer) => `${peer}@latest`).join(" ");
  process.stderr.write(
    `protoc-gen-keyschema needs version 2.0 or later of its packages: npm install ${latest}\n`,
  );
  process.exitCode = 1;
} else {
  const { runNodeJs } = await import("@bufbuild/protoplugin");
  const { plugin } = await import("./plugin.js");
  runNodeJs(plugin);
}
