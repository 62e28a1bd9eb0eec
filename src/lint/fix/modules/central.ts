// Which module a file's schemas are declared in.
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import picomatch from "picomatch";
import { ts } from "ts-morph";
import { UsageError } from "../../../support/usage-error.js";
import { ancestorsOf, isInside, realPathOf, statOf } from "../../file-system.js";
import { ignoreRulesIn, isIgnored } from "../../project/gitignore.js";
import { SOURCE_EXTENSION } from "../../project/tree.js";
import type { CodeFile } from "../../source/code-file.js";
import { exportsOf } from "../../source/exports.js";
import { unwrap } from "../../source/syntax.js";
import { orRefusal, Refusal } from "../refusal.js";
import { isTypeScript } from "../style.js";
import { isWritable } from "../write.js";
import { checkImport, type ImportTarget, stemOf } from "./specifier.js";
import type { Workspace } from "./workspace.js";

export interface CentralModule extends ImportTarget {
  /** `undefined` if it has yet to be made. */
  readonly file: CodeFile | undefined;
}

const SOURCE_FOLDERS = ["src", "source", "lib", "server", "app"];
const EXTENSIONS = [".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs", ".json", ".d.ts"];

/** The extension and syntax of a new module that these files can import. */
function kindFor(
  workspace: Workspace,
  importers: readonly CodeFile[],
): { extension: string; syntax: "esm" | "commonjs" } {
  const typed = importers.filter(({ path }) => isTypeScript(path));
  const group = typed.length > 0 ? typed : importers;
  const isCommonJs = typed.length === 0 && group.some((file) => workspace.syntaxOf(file) === "commonjs");
  const formats = new Set(group.map(({ path }) => workspace.nodeFormatOf(path)));
  const usual = workspace.nodeFormatOf(`${stemOf(group[0]!.path)}.js`);
  // An ES module can import CommonJS, and not the reverse. CommonJS with `import` in it is bundled.
  const format =
    isCommonJs || (formats.has("commonjs") && (typed.length > 0 || formats.size === 1)) ? "commonjs" : "esm";
  const letter = format === usual ? "" : format === "esm" ? "m" : "c";
  return {
    extension: `.${letter}${typed.length > 0 ? "ts" : "js"}`,
    syntax: isCommonJs ? "commonjs" : "esm",
  };
}

/** Why schemas cannot be added to a file. */
function obstacleIn(workspace: Workspace, path: string): string | undefined {
  const file = workspace.files.get(path);
  if (!file) return "it is ignored, or is not a source file of this project";
  if (file.syntaxErrors.length > 0) return "it has a syntax error";
  if (file.isGenerated) return "it is generated";
  if (!isWritable(path)) return "it is read-only";
  if (!workspace.syntaxOf(file) && file.ast.statements.length > 0) return "it is a script, not a module";
  const { whole } = exportsOf(file.ast);
  const isExtensible = !whole || (!isTypeScript(path) && ts.isObjectLiteralExpression(unwrap(whole)));
  return isExtensible ? undefined : "it exports one value, not a list of names";
}

function moduleAt(workspace: Workspace, path: string, importers: readonly CodeFile[]): CentralModule {
  const file = workspace.files.get(path);
  const isEsm = isTypeScript(path) || workspace.nodeFormatOf(path) === "esm";
  const fresh = isEsm ? "esm" : path.endsWith(".cjs") ? "commonjs" : kindFor(workspace, importers).syntax;
  const isForNode = !isEsm && importers.some((each) => workspace.nodeFormatOf(each.path) === "esm");
  return { path, file, syntax: (file && workspace.syntaxOf(file)) ?? (isForNode ? "commonjs" : fresh) };
}

/** A path whose folders may not exist yet, with the links in it resolved. */
function withoutLinks(path: string): string {
  const existing = ancestorsOf(path).find(statOf)!;
  return join(realPathOf(existing)!, relative(existing, path));
}

/** The module that `--into` names. */
export function namedModule(
  workspace: Workspace,
  name: string,
  importers: readonly CodeFile[],
): CentralModule {
  const path = withoutLinks(resolve(workspace.cwd, name));
  const fail = (cause: string): never => {
    throw new UsageError(`cannot declare schemas in ${workspace.shown(path)}: ${cause}`);
  };
  if (!SOURCE_EXTENSION.test(path) || /\.d\.[cm]?ts$/.test(path)) fail("name a .ts or .js file");
  const obstacle = statOf(path) && obstacleIn(workspace, path);
  if (obstacle) fail(obstacle);
  const namesake = statOf(path) ? undefined : namesakeOf(workspace, path);
  if (namesake) fail(`imports of ${workspace.shown(namesake)} would lead to it`);
  return moduleAt(workspace, path, importers);
}

/** A file that an import without an extension could also mean. */
function namesakeOf(workspace: Workspace, path: string): string | undefined {
  const stems = [stemOf(path), join(stemOf(path), "index")];
  const namesakes = stems.flatMap((stem) => EXTENSIONS.map((extension) => stem + extension));
  return namesakes.find(
    (each) => workspace.files.has(each) || (/\.(?:json|d\.ts)$/.test(each) && statOf(each)),
  );
}

/** The module that an entry of `central` stands for: a file, a folder or a glob. */
export function moduleInCentral(
  workspace: Workspace,
  entry: string,
  importers: readonly CodeFile[],
): CentralModule {
  const { cwd, graph } = workspace;
  const plain = resolve(cwd, entry);
  const isPlain = !!statOf(plain) || !picomatch.scan(entry).isGlob;
  if (isPlain && SOURCE_EXTENSION.test(entry)) return namedModule(workspace, entry, importers);

  const glob = workspace.shown(plain);
  const matchesGlob = picomatch(glob, { dot: true });
  const matches = (path: string): boolean =>
    isPlain ? isInside(plain, path) : matchesGlob(workspace.shown(path));
  const { extension } = kindFor(workspace, importers);
  const base = isPlain ? plain : resolve(cwd, picomatch.scan(glob).base);
  const usual = ["keys", "index"].map((stem) => join(base, stem + extension));
  const existing = [...workspace.files.keys()].filter(
    (path) => matches(path) && graph.importsOf(path).some(({ specifier }) => specifier === "keyschema"),
  );
  const spelledOut = resolve(cwd, glob.replaceAll("**/", "").replaceAll("*", "keys"));
  const path = [...usual.filter((each) => existing.includes(each)), ...existing, ...usual, spelledOut].find(
    (each) => matches(each) && SOURCE_EXTENSION.test(each) && !picomatch.scan(basename(each)).isGlob,
  );
  if (!path) throw new UsageError(`cannot tell which file ${entry} stands for: give --into FILE`);
  return namedModule(workspace, path, importers);
}

/** A new file above the compiled ones would move the compiler's output, or be left out of the build. */
function folderFor(workspace: Workspace, importers: readonly CodeFile[]): string {
  const { path } = importers[0]!;
  const root = workspace.packageOf(path)?.folder ?? workspace.cwd;
  const config = workspace.configOf(path);
  const compiled = config?.files.has(path)
    ? [...config.files].filter((each) => !/\.d\.[cm]?ts$/.test(each))
    : undefined;
  const holdsAll = (folder: string): boolean => !!compiled?.every((each) => isInside(folder, each));
  const top = ancestorsOf(dirname(path)).find((folder) => folder === root || holdsAll(folder)) ?? root;
  const isIncluded = (folder: string): boolean =>
    !compiled || !config!.options.composite || config!.folders.some((each) => isInside(each, folder));
  // The outermost that is allowed, so that it serves the most files.
  const usual = SOURCE_FOLDERS.map((name) => join(root, name)).find(
    (folder) => importers.some((each) => each.path.startsWith(folder + sep)) && isInside(top, folder),
  );
  return (
    [usual ?? top, ...ancestorsOf(dirname(path)).toReversed()].find(
      (folder) => isInside(top, folder) && isIncluded(folder),
    ) ?? dirname(path)
  );
}

/** `keys.ts`, unless that name has another use, such as API keys. */
function defaultModule(
  workspace: Workspace,
  importers: readonly CodeFile[],
  taken: ReadonlySet<string>,
): CentralModule {
  const { graph } = workspace;
  const isUsable = (path: string): boolean =>
    !obstacleIn(workspace, path) &&
    !(
      orRefusal(() => checkImport(workspace, importers[0]!, moduleAt(workspace, path, importers))) instanceof
      Refusal
    ) &&
    graph.isInert(path);
  const holdsSchemas = (path: string): boolean =>
    graph.importsOf(path).some(({ specifier }) => specifier === "keyschema");
  const earlier = workspace
    .filesOfPackage(workspace.packageOf(importers[0]!.path)?.folder)
    .find(
      ({ path }) =>
        /^(?:keys|key-schemas(?:-\d+)?)$/.test(basename(stemOf(path))) &&
        holdsSchemas(path) &&
        isUsable(path),
    );
  if (earlier) return moduleAt(workspace, earlier.path, importers);

  const folder = folderFor(workspace, importers);
  const { extension, syntax } = kindFor(workspace, importers);
  for (let count = 0; ; count++) {
    const stem = join(folder, ["keys", "key-schemas"][count] ?? `key-schemas-${count}`);
    const path = stem + extension;
    // Projects tell Git to ignore a `keys.js` of secrets, and a module of that name would not be committed.
    const isSecret = count === 0 && isIgnored(ignoreRulesIn(folder, workspace.cwd), basename(path));
    if (taken.has(stem) || isSecret) continue;
    if (!statOf(path) && !namesakeOf(workspace, path)) return { path, syntax, file: undefined };
    // A module that builds keys by hand is where its authors look for them.
    const isAboutKeys =
      importers.some((each) => each.path === path) || workspace.files.get(path)?.text.trim() === "";
    if (isAboutKeys && isUsable(path)) return moduleAt(workspace, path, importers);
  }
}

/** One module for the files of a package, and more only for those that cannot import it. */
export function defaultModules(
  workspace: Workspace,
  ofOnePackage: readonly CodeFile[],
): Map<CodeFile, CentralModule> {
  const modules = new Map<CodeFile, CentralModule>();
  const taken = new Set<string>();
  let importers = ofOnePackage.toSorted((a, b) => +isTypeScript(b.path) - +isTypeScript(a.path));
  while (importers.length > 0) {
    const module = defaultModule(workspace, importers, taken);
    taken.add(stemOf(module.path));
    const unserved = importers.filter(
      (file) =>
        file !== module.file && orRefusal(() => checkImport(workspace, file, module)) instanceof Refusal,
    );
    // If none can import it, they are all left, each with its reason.
    const next = unserved.length < importers.length ? unserved : [];
    for (const file of importers) modules.set(file, module);
    importers = next;
  }
  return modules;
}
