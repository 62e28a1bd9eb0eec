import { join } from "node:path";
import { UsageError } from "../../support/usage-error.js";
import { isFile, isRecord, parseJsonObject, readTextFile } from "../file-system.js";
import { mapThrough, stringsIn } from "./star-patterns.js";

export interface Package {
  readonly folder: string;
  readonly manifest: Record<string, unknown>;
}

const OUTPUT_FOLDER = /^(?:\.\/)?(?:dist|build|lib|out)(?:\/(?:esm?|cjs|types))?(?=\/|$)/;

export function readPackage(folder: string): Package | undefined {
  const path = join(folder, "package.json");
  try {
    return isFile(path) ? { folder, manifest: parseJsonObject(readTextFile(path), path) } : undefined;
  } catch (error) {
    // A fixture or a scaffolding template, not a package.
    if (error instanceof UsageError) return undefined;
    throw error;
  }
}

/** A manifest names built files, which a fresh clone lacks. These are the places of their source. */
function sourcesOf({ folder }: Package, targets: string[]): string[] {
  // `$&` keeps the folder as it is, for a package whose source is in lib/.
  return targets.flatMap((target) =>
    ["src", "source", ".", "$&"].map((replacement) =>
      join(folder, target.replace(OUTPUT_FOLDER, replacement)),
    ),
  );
}

function mainTargets({ manifest }: Package): string[] {
  return stringsIn([manifest.source, manifest.module, manifest.main, manifest.types]);
}

/** Where the source of every declared entry point may be. A path can hold a `*`. */
export function entryCandidates(owner: Package): string[] {
  return sourcesOf(owner, [...stringsIn(owner.manifest.exports), ...mainTargets(owner)]);
}

/** Where the source of `"."` or `"./subpath"` may be, best first. */
export function exportCandidates(owner: Package, subpath: string): string[] {
  const { exports } = owner.manifest;
  const hasSubpaths = isRecord(exports) && Object.keys(exports).some((key) => key.startsWith("."));
  return sourcesOf(owner, [
    ...mapThrough(hasSubpaths ? exports : { ".": exports }, subpath),
    ...(subpath === "." ? mainTargets(owner) : []),
    subpath,
    `src/${subpath}`,
  ]);
}

/** Where the source of a `#name` import may be. */
export function importCandidates(owner: Package, specifier: string): string[] {
  const { imports } = owner.manifest;
  return isRecord(imports) ? sourcesOf(owner, mapThrough(imports, specifier)) : [];
}
