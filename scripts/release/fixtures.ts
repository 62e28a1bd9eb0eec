// Where a release's fixtures are, and the checksums that freeze them.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, parse } from "node:path";
import { projectRoot } from "../../test/support/packed.js";

export const FIXTURES = join(projectRoot, "test/release/fixtures");
export const CHECKSUMS = join(projectRoot, "test/release/checksums.json");
export const GOLDEN = join(projectRoot, "test/golden");

export const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), "utf8"));

/** The files under a folder, as sorted relative paths. */
export const filesIn = (folder: string): string[] =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((path) => statSync(join(folder, path)).isFile())
    .sort();

export function checksumsOf(folder: string): Record<string, string> {
  const sha256 = (path: string) =>
    createHash("sha256")
      .update(readFileSync(join(folder, path)))
      .digest("hex");
  return Object.fromEntries(filesIn(folder).map((path) => [path, sha256(path)]));
}

export const nameOf = (program: string): string => parse(program).name;
export const resultsFile = (program: string): string => `results/${program.replace(/\.c?ts$/, ".json")}`;
export const dataFile = (program: string): string => `data/${nameOf(program)}.json`;
