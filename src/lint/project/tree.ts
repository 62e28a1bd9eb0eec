import { type Dirent, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileError, isInside, realPathOf, statOf } from "../file-system.js";
import { isComponentPath } from "../source/components/component.js";
import { enterFolder, type IgnoreRules, ignoreRulesIn, isIgnored } from "./gitignore.js";

export const SOURCE_EXTENSION = /\.(?:[cm]?[jt]s|[jt]sx)$/;
const NOT_WRITTEN_BY_HAND = /\.d\.[cm]?ts$|\.min\.[cm]?js$|(?:^|[\\/])\.pnp\.[^\\/]*$/;
const SKIPPED_FOLDERS = new Set(["node_modules", ".git", ".yarn"]);

export function isReadable(name: string): boolean {
  return SOURCE_EXTENSION.test(name) || isComponentPath(name);
}

export function isSourceName(name: string): boolean {
  return isReadable(name) && !NOT_WRITTEN_BY_HAND.test(name);
}

export interface Tree {
  readonly sources: string[];
  /** The folders that hold a package.json. */
  readonly packages: string[];
}

function listFolder(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    // Such as a database's volume, which belongs to another user.
    if ((error as NodeJS.ErrnoException).code === "EACCES") return [];
    throw fileError("read", folder, error);
  }
}

/** What lies under a folder and is not ignored, by real path, so that a file behind two links counts once. */
export function walkTree(root: string, cwd: string): Tree {
  const tree: Tree = { sources: [], packages: [] };
  const visited = new Set<string>();

  function visit(folder: string, rules: IgnoreRules): void {
    visited.add(folder);
    for (const entry of listFolder(folder)) {
      const { name } = entry;
      const isLink = entry.isSymbolicLink();
      const path = isLink ? realPathOf(join(folder, name)) : join(folder, name);
      if (!path || visited.has(path)) continue;
      // A link into the tree adds nothing, and one to a folder above it is a loop.
      if (isLink && (isInside(root, path) || isInside(path, root))) continue;
      const kind = isLink ? statOf(path) : entry;
      if (kind?.isDirectory()) {
        if (SKIPPED_FOLDERS.has(name) || isIgnored(rules, `${name}/`)) continue;
        visit(path, enterFolder(rules, join(folder, name)));
      } else if (name === "package.json") {
        tree.packages.push(folder);
      } else if (kind?.isFile() && isSourceName(name) && !isIgnored(rules, name)) {
        visited.add(path);
        tree.sources.push(path);
      }
    }
  }

  visit(root, ignoreRulesIn(root, cwd));
  return tree;
}
