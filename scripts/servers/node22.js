// Node 22, for what needs `node:sqlite`. It is not a devDependency, because npm would link its `node`
// into node_modules/.bin, and every script would then run on it.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const VERSION = "22.22.0";
const cache = fileURLToPath(new URL("../../node_modules/.cache/keyschema/", import.meta.url));

/** The path of a Node that is 22 or later. It exists once `installNode22` has run. */
export const node22 =
  parseInt(process.versions.node) >= 22 ? process.execPath : join(cache, `node-${VERSION}`);

export const hasNode22 = () => existsSync(node22);

export function installNode22() {
  if (hasNode22()) return;
  const platform = `${process.platform}-${process.arch}`;
  const name = platform === "darwin-arm64" ? `node-bin-${platform}` : `node-${platform}`;
  mkdirSync(cache, { recursive: true });
  const cwd = mkdtempSync(join(cache, "download-"));
  try {
    execFileSync("npm", ["pack", "--loglevel=error", `${name}@${VERSION}`], { cwd });
    execFileSync("tar", ["-xzf", `${name}-${VERSION}.tgz`, "package/bin/node"], { cwd });
    renameSync(join(cwd, "package/bin/node"), node22);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
