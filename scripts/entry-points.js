import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname } from "node:path";

const root = new URL("../", import.meta.url);
const manifest = JSON.parse(readFileSync(new URL("package.json", root), "utf8"));

/** `backends/*` stands for each file of src/backends. */
function expand(name) {
  if (!name.endsWith("/*")) return name;
  const files = readdirSync(new URL(`src/${dirname(name)}`, root)).filter((file) => file.endsWith(".ts"));
  return files.sort().map((file) => name.slice(0, -1) + basename(file, ".ts"));
}

/** Each entry point's path in dist, without the extension. */
export const entryNames = Object.values(manifest.exports)
  .flatMap((target) => target.import?.slice("./dist/".length, -".js".length) ?? [])
  .flatMap(expand);

/** What a user imports. */
export const specifierOf = (name) => (name === "index" ? manifest.name : `${manifest.name}/${name}`);
