// Runtimes that their makers publish on npm. They are too large to be devDependencies.
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { downloads } from "./downloads.js";

/** One executable out of an npm package. `path` exists once `install` has run; no install script runs. */
export function npmBinary({ name, version, from, file }) {
  const path = join(downloads, `${name}-${version}`);
  function install() {
    mkdirSync(downloads, { recursive: true });
    const cwd = mkdtempSync(join(downloads, "download-"));
    try {
      const args = ["pack", "--loglevel=error", `${from}@${version}`];
      const tarball = execFileSync("npm", args, { cwd, encoding: "utf8" }).trim();
      execFileSync("tar", ["-xzf", tarball, `package/${file}`], { cwd });
      chmodSync(join(cwd, "package", file), 0o755);
      renameSync(join(cwd, "package", file), path);
    } finally {
      rmSync(cwd, { recursive: true, force: true });
    }
  }
  return { path, installed: () => existsSync(path), install };
}
