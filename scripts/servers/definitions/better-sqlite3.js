// Not a server, but as slow to install as one: it compiles for minutes, so `npm ci` leaves it out.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

// A build loads only in the Node ABI that it was made for.
const folder = fileURLToPath(
  new URL(`../../../.servers/better-sqlite3-${process.versions.modules}`, import.meta.url),
);

export const packagePath = join(folder, "node_modules", "better-sqlite3");

/** @type {import("../catalog.js").Definition} */
export default {
  installed: () => existsSync(join(packagePath, "build", "Release", "better_sqlite3.node")),
  install() {
    // Version 13 crashes on Node 20. npm runs only the install scripts that the manifest allows.
    const manifest = { dependencies: { "better-sqlite3": "12" }, allowScripts: { "better-sqlite3": true } };
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "package.json"), JSON.stringify(manifest));
    console.log("Installing better-sqlite3, which can take some minutes.");
    execFileSync("npm", ["install", "--no-audit", "--no-fund"], { cwd: folder, stdio: "inherit" });
  },
  start() {},
  url: ({ dir }) => `sqlite:${join(dir, "store.db")}`,
};
