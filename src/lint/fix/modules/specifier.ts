// How a file names another in an import: as its other imports do.
import { dirname } from "node:path";
import { ts } from "ts-morph";
import { displayPath, isInside, isRecord } from "../../file-system.js";
import { importCandidates } from "../../project/packages.js";
import { SOURCE_EXTENSION } from "../../project/tree.js";
import type { CodeFile } from "../../source/code-file.js";
import { refuse } from "../refusal.js";
import { isTypeScript } from "../style.js";
import type { Import } from "./import-graph.js";
import type { Format } from "./surroundings.js";
import type { Workspace } from "./workspace.js";

/** A module that may not exist yet. */
export interface ImportTarget {
  readonly path: string;
  readonly syntax: Format | undefined;
}

export const stemOf = (path: string): string => path.replace(SOURCE_EXTENSION, "");
const isRelative = ({ specifier }: Import): boolean => specifier.startsWith(".");

/** The importer's imports of its own package's files or, if it has none, those of the files like it. */
function examplesFor(workspace: Workspace, importer: CodeFile): Import[] {
  const folder = workspace.packageOf(importer.path)?.folder;
  const ownImports = ({ path }: CodeFile): Import[] =>
    workspace.graph
      .importsOf(path)
      .filter((each) => each.path && SOURCE_EXTENSION.test(each.path))
      .filter((each) => workspace.packageOf(each.path!)?.folder === folder);
  const own = ownImports(importer);
  if (own.length > 0) return own;
  const extension = SOURCE_EXTENSION.exec(importer.path)![0];
  const peers = workspace.filesOfPackage(folder).filter(({ path }) => path.endsWith(extension));
  return peers.flatMap(ownImports);
}

function extensionFor(workspace: Workspace, importer: CodeFile, path: string, examples: Import[]): string {
  const own = SOURCE_EXTENSION.exec(path)![0];
  const emitted = own.replace(/tsx?$/, "js");
  const count = (ending: RegExp): number => examples.filter(({ specifier }) => ending.test(specifier)).length;
  const [scripts, sources] = [count(/\.[cm]?jsx?$/), count(/\.[cm]?tsx?$/)];
  if (sources > scripts) return own;
  if (/^\.[cm]/.test(own) || 2 * scripts > examples.length) return emitted;
  const { module = 0, moduleResolution, allowImportingTsExtensions } = workspace.optionsOf(importer.path);
  const isNodeEsm = workspace.nodeFormatOf(importer.path) === "esm";
  const followsNode = module >= ts.ModuleKind.Node16 && module <= ts.ModuleKind.NodeNext;
  const isBundled = examples.length > 0 || moduleResolution === ts.ModuleResolutionKind.Bundler;
  if (!isNodeEsm || (isBundled && !followsNode)) return "";
  return allowImportingTsExtensions ? own : emitted;
}

/** `@/lib/db` for `src/lib/db.ts` suggests `@/keys` for `src/keys.ts`. The project's settings must agree. */
function aliasFor(
  workspace: Workspace,
  importer: string,
  path: string,
  extension: string,
  examples: Import[],
): string | undefined {
  const owner = workspace.packageOf(importer);
  const steps = stemOf(path).split(/[\\/]/);
  const prefixes = new Set(examples.flatMap(({ specifier }) => [/^[^/]*\//.exec(specifier)?.[0] ?? "", ""]));
  for (const prefix of prefixes) {
    for (let length = 1; length < steps.length; length++) {
      const specifier = prefix + steps.slice(-length).join("/") + extension;
      const [first] = workspace.aliases(specifier, importer);
      const targets = owner && specifier.startsWith("#") ? importCandidates(owner, specifier) : [first ?? ""];
      // A bare `keys`, which `baseUrl` allows, looks like a package.
      if (specifier.includes("/") && targets.some((target) => stemOf(target) === stemOf(path)))
        return specifier;
    }
  }
  return undefined;
}

/** The name under which another package, that the importer depends on, exports a file. */
export function packageSpecifier(workspace: Workspace, importer: CodeFile, path: string): string | undefined {
  const { name, exports } = workspace.packageOf(path)?.manifest ?? {};
  const { dependencies, peerDependencies, devDependencies } =
    workspace.packageOf(importer.path)?.manifest ?? {};
  const lists = [dependencies, peerDependencies, devDependencies];
  if (typeof name !== "string" || !lists.some((list) => isRecord(list) && name in list)) return undefined;
  const subpaths = Object.keys(isRecord(exports) ? exports : {}).filter((key) => key.startsWith("./"));
  return [name, ...subpaths.map((subpath) => name + subpath.slice(1))].find(
    (specifier) => workspace.graph.pathOf(specifier, importer.ast) === path,
  );
}

/** Refuses an import that the compiler or Node would. */
export function checkImport(workspace: Workspace, importer: CodeFile, { path, syntax }: ImportTarget): void {
  const shown = workspace.shown(path);
  const options = workspace.optionsOf(importer.path);
  if (isTypeScript(path) && !isTypeScript(importer.path)) {
    const loadsTypeScript = workspace.graph
      .importsOf(importer.path)
      .some((each) => isTypeScript(each.path ?? ""));
    const isCompiled = options.allowJs && workspace.syntaxOf(importer) === "esm";
    if (!loadsTypeScript && !isCompiled) refuse(`a JavaScript file cannot import ${shown}`);
  }
  if (!isTypeScript(path) && isTypeScript(importer.path) && !options.allowJs) {
    refuse(`a TypeScript file cannot import ${shown} without allowJs`);
  }
  const [from, to] = [workspace.nodeFormatOf(importer.path), workspace.nodeFormatOf(path)];
  const isPlainEsm = syntax === "esm" && !isTypeScript(path);
  if ((from === "commonjs" && to === "esm") || (isPlainEsm && workspace.syntaxOf(importer) === "commonjs")) {
    refuse(`a CommonJS file cannot import ${shown}, which is an ES module`);
  }
  const { rootDir } = options;
  if (rootDir && !isInside(rootDir, path) && !packageSpecifier(workspace, importer, path)) {
    refuse(`${shown} is outside the rootDir of its tsconfig`);
  }
}

export function specifierFor(workspace: Workspace, importer: CodeFile, path: string): string {
  const exported = packageSpecifier(workspace, importer, path);
  if (exported) return exported;
  const examples = examplesFor(workspace, importer);
  const relative = displayPath(dirname(importer.path), stemOf(path));
  const aliased = examples.filter((each) => !isRelative(each));
  // Many projects reach down with `./` and everywhere else with an alias.
  const start = relative.startsWith("../") ? "../" : "./";
  const rivals = examples.filter(({ specifier }) => specifier.startsWith(start));
  const alias =
    aliased.length > rivals.length &&
    aliasFor(workspace, importer.path, path, extensionFor(workspace, importer, path, aliased), aliased);
  if (alias) return alias;
  const relatives = examples.filter(isRelative);
  const extension = extensionFor(workspace, importer, path, relatives.length > 0 ? relatives : examples);
  return (start === "./" ? start : "") + relative + extension;
}
