import { dirname, join, resolve } from "node:path";
import { ts } from "ts-morph";
import { ancestorsOf, isFile, readTextFile } from "../../file-system.js";
import { memoize } from "../../memoize.js";
import { type Package, readPackage } from "../../project/packages.js";
import { loadTsConfig } from "../../project/tsconfig.js";
import type { CodeFile } from "../../source/code-file.js";
import { exportsOf } from "../../source/exports.js";
import { requiredModule } from "../../source/syntax.js";
import { isTypeScript } from "../style.js";

export type Format = "esm" | "commonjs";

interface Config {
  readonly path: string;
  readonly options: ts.CompilerOptions;
  readonly files: ReadonlySet<string>;
  /** The folders that `include` names. */
  readonly folders: readonly string[];
  readonly references: readonly string[];
}

function readConfig(path: string): Config {
  const parsed = ts.getParsedCommandLineOfConfigFile(path, undefined, {
    ...ts.sys,
    readFile: (file) => (isFile(file) ? readTextFile(file) : undefined),
    onUnRecoverableConfigFileDiagnostic: () => undefined,
  });
  return {
    path,
    options: parsed?.options ?? {},
    files: new Set(parsed?.fileNames.map((name) => resolve(name))),
    folders: Object.keys(parsed?.wildcardDirectories ?? {}).map((folder) => resolve(folder)),
    references: (parsed?.projectReferences ?? []).map((each) =>
      resolve(ts.resolveProjectReferencePath(each)),
    ),
  };
}

/** The package and the tsconfig that a file belongs to. */
export class Surroundings {
  readonly #packageAt = memoize(readPackage);
  readonly #configAt = memoize(readConfig);
  readonly #aliasesAt = memoize((path: string) => loadTsConfig(path, this.cwd));
  readonly #chosenConfig: string[];

  /** `project` is the tsconfig that the user named, or its folder. */
  constructor(
    readonly cwd: string,
    project: string | undefined,
  ) {
    this.#chosenConfig =
      project === undefined ? [] : [resolve(cwd, project), resolve(cwd, project, "tsconfig.json")];
  }

  packageOf(path: string): Package | undefined {
    return ancestorsOf(dirname(path)).map(this.#packageAt).find(Boolean);
  }

  /** The nearest tsconfig that lists the file, or failing that the nearest of all. */
  readonly configOf = memoize((path: string): Config | undefined => {
    const above = ancestorsOf(dirname(path)).flatMap((folder) =>
      ["tsconfig.json", "jsconfig.json"].map((name) => join(folder, name)),
    );
    const paths = [...this.#chosenConfig, ...above].filter(isFile);
    for (const each of paths) {
      const candidates = [each, ...this.#configAt(each).references.filter(isFile)];
      const listing = candidates.find((candidate) => this.#configAt(candidate).files.has(path));
      if (listing) return this.#configAt(listing);
    }
    return paths[0] === undefined ? undefined : this.#configAt(paths[0]);
  });

  /** The compiler's options for a file, if it is compiled. */
  optionsOf(path: string): ts.CompilerOptions {
    const config = this.configOf(path);
    return config?.files.has(path) || !isFile(path) ? (config?.options ?? {}) : {};
  }

  /** The paths that the tsconfig of `importer` offers for a specifier. */
  aliases(specifier: string, importer: string): string[] {
    const config = this.configOf(importer);
    return config ? this.#aliasesAt(config.path).aliases(specifier) : [];
  }

  /** How Node would load the file, or what is built from it. */
  nodeFormatOf(path: string): Format {
    const letter = /\.([cm])[jt]s$/.exec(path)?.[1];
    return (letter ? letter === "m" : this.packageOf(path)?.manifest.type === "module") ? "esm" : "commonjs";
  }

  /** The syntax that a file imports with. `undefined` for a script, which can have no import. */
  syntaxOf({ path, ast, calls }: CodeFile): Format | undefined {
    if (isTypeScript(path)) {
      const isModule = ts.isExternalModule(ast) || path.endsWith(".cts") || this.nodeFormatOf(path) === "esm";
      return isModule ? "esm" : undefined;
    }
    if (path.endsWith(".cjs")) return "commonjs";
    if (ts.isExternalModule(ast) || this.nodeFormatOf(path) === "esm") return "esm";
    const { named, whole } = exportsOf(ast);
    return whole || named.size > 0 || calls.some(requiredModule) ? "commonjs" : undefined;
  }

  /** Whether the compiler reads types from the file. */
  isTyped({ path, text }: CodeFile): boolean {
    const { checkJs, allowJs } = this.optionsOf(path);
    const feedsTypeScript = allowJs && !this.configOf(path)?.path.endsWith("jsconfig.json");
    return isTypeScript(path) || !!checkJs || !!feedsTypeScript || /\/\/\s*@ts-check\b/.test(text);
  }
}
