import { dirname, join, sep } from "node:path";
import { ancestorsOf, isFile, realPathOf } from "../file-system.js";
import { memoize } from "../memoize.js";
import { isComponentPath } from "../source/components/component.js";
import {
  entryCandidates,
  exportCandidates,
  importCandidates,
  type Package,
  readPackage,
} from "./packages.js";
import { mapThrough, matchStar } from "./star-patterns.js";
import { SOURCE_EXTENSION } from "./tree.js";
import { loadTsConfig, type TsConfig } from "./tsconfig.js";

const EXTENSIONS = [".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs", ".d.ts"];
const BARE_SPECIFIER = /^((?:@[^/]+\/)?[^/]+)(.*)$/s;

// The aliases that SvelteKit, Nuxt and Vue projects have without a tsconfig, or in one that a build writes.
const USUAL_ALIASES = {
  $lib: "src/lib",
  "$lib/*": "src/lib/*",
  "@/*": ["src/*", "app/*", "*"],
  "~/*": ["src/*", "app/*", "*"],
  "@@/*": "*",
  "~~/*": "*",
  "#shared/*": "shared/*",
};

export interface Modules {
  /** The project's file that a specifier names, or `undefined`. */
  readonly locate: (specifier: string, importer: string) => string | undefined;
  /** Whether a package.json names the file, or what is built from it, as an entry point. */
  readonly isEntryPoint: (path: string) => boolean;
}

interface Surroundings {
  readonly cwd: string;
  readonly sources: ReadonlySet<string>;
  readonly packageFolders: readonly string[];
  /** The tsconfig that the user named. Each file's nearest one comes after it. */
  readonly project: TsConfig | undefined;
}

const withoutExtension = (path: string): string =>
  path.replace(/\.d\.[cm]?ts$/, ".ts").replace(SOURCE_EXTENSION, "");
const isInstalled = (path: string): boolean => path.includes(`${sep}node_modules${sep}`);

function spellingsOf(path: string): string[] {
  // Svelte imports `a.svelte.ts` as `a.svelte` too.
  if (isComponentPath(path)) return [path, `${path}.ts`, `${path}.js`];
  const stem = withoutExtension(path);
  // TypeScript imports `a.mts` as `a.mjs`. Source goes before what may have been built beside it.
  const named =
    stem === path ? [] : [path.replace(/js(x?)$/, "ts$1"), path].filter((name) => !/\.d\.\w+$/.test(name));
  return [
    ...named,
    ...[stem, join(path, "index")].flatMap((base) => EXTENSIONS.map((extension) => base + extension)),
  ];
}

/** Resolves modules as bundlers do, to source and never into an installed package. */
export function createModules({ cwd, sources, packageFolders, project }: Surroundings): Modules {
  const packageAt = memoize(readPackage);
  const workspace = new Map(packageFolders.map(packageAt).map((found) => [found?.manifest.name, found]));
  const packageAround = memoize((folder: string) => ancestorsOf(folder).map(packageAt).find(Boolean));

  const configAround = memoize((folder: string): TsConfig | undefined => {
    const path = ["tsconfig.json", "jsconfig.json"].map((name) => join(folder, name)).find(isFile);
    if (path) return loadTsConfig(path, cwd);
    return dirname(folder) === folder ? undefined : configAround(dirname(folder));
  });
  // A broken config should stop the run whether or not an import needs it.
  if (!project) configAround(cwd);

  const sourceAt = memoize((path: string): string | undefined => {
    const spellings = spellingsOf(path);
    const known = spellings.find((spelling) => sources.has(spelling));
    if (known) return known;
    const found = spellings.find(isFile);
    const real = found && realPathOf(found);
    return real && !isInstalled(real) ? real : undefined;
  });
  const firstSource = (paths: string[]): string | undefined => {
    const path = paths.find(sourceAt);
    return path && sourceAt(path);
  };

  // A sibling of the package being linted is known only by its link.
  const linkedPackage = memoize((name: string): Package | undefined => {
    const folder = ancestorsOf(cwd)
      .map((above) => realPathOf(join(above, "node_modules", name)))
      .find(Boolean);
    return folder && !isInstalled(folder) ? packageAt(folder) : undefined;
  });

  function locateFrom(folder: string, specifier: string): string | undefined {
    if (specifier.startsWith(".")) return sourceAt(join(folder, specifier));
    const [, name = "", subpath = ""] = BARE_SPECIFIER.exec(specifier) ?? [];
    // The library is known by its name, even where that is mapped to a copy of its source.
    if (name === "keyschema" || name.startsWith("node:")) return undefined;
    const aliased = firstSource(
      [project, configAround(folder)].flatMap((config) => config?.aliases(specifier) ?? []),
    );
    if (aliased) return aliased;
    const isPrivate = specifier.startsWith("#");
    const owner = isPrivate ? packageAround(folder) : (workspace.get(name) ?? linkedPackage(name));
    const declared =
      owner &&
      firstSource(isPrivate ? importCandidates(owner, specifier) : exportCandidates(owner, `.${subpath}`));
    const root = packageAround(folder)?.folder ?? cwd;
    return declared ?? firstSource(mapThrough(USUAL_ALIASES, specifier).map((path) => join(root, path)));
  }

  const locatorIn = memoize((folder: string) =>
    memoize((specifier: string) => locateFrom(folder, specifier)),
  );
  const entryPointsOf = memoize((owner: Package) => [...new Set(entryCandidates(owner))]);
  return {
    locate: (specifier, importer) => locatorIn(dirname(importer))(specifier),
    isEntryPoint(path) {
      const owner = packageAround(dirname(path));
      return (owner ? entryPointsOf(owner) : []).some((entry) =>
        entry.includes("*")
          ? matchStar(withoutExtension(entry), withoutExtension(path)) !== undefined
          : sourceAt(entry) === path,
      );
    },
  };
}
