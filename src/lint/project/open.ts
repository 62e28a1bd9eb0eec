import { dirname, join, resolve } from "node:path";
import { UsageError } from "../../support/usage-error.js";
import { isFile, isInside, realPathOf, statOf } from "../file-system.js";
import { LOCK_FILE } from "../lock-file.js";
import { memoize } from "../memoize.js";
import { Codebase } from "../source/codebase.js";
import { createModules } from "./modules.js";
import { isReadable, isSourceName, type Tree, walkTree } from "./tree.js";
import { loadTsConfig } from "./tsconfig.js";

interface ProjectOptions {
  readonly paths?: readonly string[];
  /** The path of a tsconfig, or of its folder. */
  readonly project?: string;
  readonly cwd?: string;
}

export interface Project {
  readonly codebase: Codebase;
  /** Absolute. */
  readonly cwd: string;
  /** Whether an absolute path, which may no longer exist, is among those being linted. */
  readonly covers: (path: string) => boolean;
  /** Whether a package.json names the file, or what is built from it, as an entry point. */
  readonly isEntryPoint: (path: string) => boolean;
}

const PROJECT_MARKERS = ["package.json", "tsconfig.json", ".git", LOCK_FILE];

function existing(cwd: string, path: string): string {
  const real = realPathOf(resolve(cwd, path));
  if (!real) throw new UsageError(`${path} does not exist`);
  return real;
}

function configPath(cwd: string, project: string): string {
  const path = existing(cwd, project);
  return isFile(path) ? path : existing(cwd, join(project, "tsconfig.json"));
}

/** Finds the files to lint, and the rest of the project that they belong to. */
export function openProject(options: ProjectOptions): Project {
  const { paths = [] } = options;
  const cwd = existing(process.cwd(), options.cwd ?? ".");
  const config = options.project === undefined ? undefined : configPath(cwd, options.project);
  const project = config === undefined ? undefined : loadTsConfig(config, cwd, true);
  const roots = paths.length ? paths.map((path) => existing(cwd, path)) : [config ? dirname(config) : cwd];
  const isUnderRoots = (path: string): boolean => roots.some((root) => isInside(root, path));

  const treeAt = memoize((root: string): Tree =>
    isFile(root) ? { sources: isReadable(root) ? [root] : [], packages: [] } : walkTree(root, cwd),
  );
  const found = new Set(roots.flatMap((root) => treeAt(root).sources));
  const selected = new Set(
    project?.files
      .filter(isSourceName)
      .flatMap((path) => realPathOf(path) ?? [])
      .filter((path) => found.has(path) || (!paths.length && !isUnderRoots(path))) ?? found,
  );
  if (!selected.size) {
    throw new UsageError(
      `no source file found in ${paths.join(", ") || (options.project ?? "the current folder")}`,
    );
  }

  // Other files may use a schema, or put it in a keyspace.
  const isInProject =
    roots.some((root) => isInside(cwd, root)) && PROJECT_MARKERS.some((name) => statOf(join(cwd, name)));
  const trees = (isInProject ? [cwd, ...roots] : roots).map(treeAt);
  const sources = new Set([...trees.flatMap((tree) => tree.sources), ...selected]);
  const others = [...sources].filter((path) => !selected.has(path));
  const packageFolders = trees.flatMap((tree) => tree.packages);
  const { locate, isEntryPoint } = createModules({ cwd, sources, packageFolders, project });

  const covers = (path: string): boolean => selected.has(path) || (!sources.has(path) && isUnderRoots(path));
  return {
    codebase: new Codebase([...selected].sort(), others.sort(), locate),
    cwd,
    covers,
    isEntryPoint,
  };
}
