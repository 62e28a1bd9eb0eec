// Not a server: the Workers runtime, whose tests are skipped like a server's without it.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { downloads } from "../downloads.js";

const VERSION = "4.20260721.0";
const folder = join(downloads, `miniflare-${VERSION}`);

export const packagePath = join(folder, "node_modules", "miniflare");

/** @type {import("../catalog.js").Definition} */
export default {
  // npm writes the lock file last, so an interrupted install does not count.
  installed: () => existsSync(join(folder, "node_modules", ".package-lock.json")),
  install() {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "package.json"), JSON.stringify({ dependencies: { miniflare: VERSION } }));
    const args = ["install", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];
    execFileSync("npm", args, { cwd: folder, stdio: "inherit" });
  },
  start() {},
  url: () => "miniflare:",
};
