import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { downloads } from "./downloads.js";

/** Packages that stay out of `npm ci`, in a folder that changes with their versions. No install script runs. */
export function npmPackages(name, dependencies) {
  const manifest = JSON.stringify({ dependencies });
  const folder = join(
    downloads,
    `${name}-${createHash("sha256").update(manifest).digest("hex").slice(0, 8)}`,
  );
  function install() {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "package.json"), manifest);
    const flags = ["--ignore-scripts", "--legacy-peer-deps", "--no-audit", "--no-fund", "--loglevel=error"];
    execFileSync("npm", ["install", ...flags], { cwd: folder, stdio: "inherit" });
  }
  return {
    modules: join(folder, "node_modules"),
    // npm writes the lock file last, so an interrupted install does not count.
    installed: () => existsSync(join(folder, "node_modules", ".package-lock.json")),
    install,
  };
}
