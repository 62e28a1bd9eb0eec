import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const projectRoot = fileURLToPath(new URL("../..", import.meta.url));

export function writeFiles(folder: string, files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

/** A new project outside the checkout, with the packed tarball installed and nothing else. */
export function installTarball() {
  const folder = mkdtempSync(join(tmpdir(), "keyschema-user-"));
  const npm = (args: string[], cwd: string) =>
    execFileSync("npm", args, { cwd, encoding: "utf8", stdio: "pipe" });
  // Other tests are reading dist, so packing must not build it again.
  const packed = npm(["pack", "--ignore-scripts", "--json", "--pack-destination", folder], projectRoot);
  const tarball = join(folder, JSON.parse(packed)[0].filename);
  writeFiles(folder, { "package.json": '{ "name": "user-project", "type": "module" }' });
  npm(["install", "--offline", tarball], folder);
  return { folder, tarball };
}

/** Makes packages that this project has installed available in `folder`, as if the user had added them. */
export function linkPackages(folder: string, names: string[]) {
  for (const name of names) {
    const link = join(folder, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(projectRoot, "node_modules", name), link);
  }
}
