import { Project, ts } from "ts-morph";
import { isFile, readTextFile } from "../file-system.js";
import type { CodeFile } from "./code-file.js";
import { CLIENT_PACKAGE, declareMissingClient } from "./missing-clients.js";

/** The absolute path of the project's file that a specifier names, or `undefined` for another package. */
export type ModuleLocator = (specifier: string, importer: string) => string | undefined;

// ts-morph carries the compiler's `lib` files in memory, under this name.
const LIB_FOLDER = "/node_modules/typescript/lib";

// One program serves every package of a repository, so no tsconfig applies. The strictest options show
// every value that may be missing.
const OPTIONS: ts.CompilerOptions = {
  strict: true,
  noUncheckedIndexedAccess: true,
  allowJs: true,
  allowNonTsExtensions: true,
  jsx: ts.JsxEmit.Preserve,
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  lib: ["lib.esnext.d.ts"],
  types: [],
  noEmit: true,
};

const isInstalled = (path: string): boolean => path.includes("/node_modules/");

// The standard library is the same in every run of a process.
const libFiles = new Map<string, ts.SourceFile>();

/** A program over the trees that the rules read, so that the checker can be asked about their nodes. */
export function createProgram(
  files: readonly CodeFile[],
  fileAt: (path: string) => CodeFile,
  locate: ModuleLocator,
): ts.Program {
  const libs = new Project({ useInMemoryFileSystem: true }).getModuleResolutionHost();
  const isLib = (path: string): boolean => path.startsWith(`${LIB_FOLDER}/`);
  const missingClients = new Map<string, string>();
  const readFile = (path: string): string | undefined =>
    isLib(path) ? libs.readFile(path) : isFile(path) ? readTextFile(path) : missingClients.get(path);
  const packageCache = ts.createModuleResolutionCache("/", (name) => name, OPTIONS);

  function resolveModule(specifier: string, importer: string): ts.ResolvedModuleFull | undefined {
    const own = isInstalled(importer) ? undefined : locate(specifier, importer);
    if (own) return { resolvedFileName: own.replaceAll("\\", "/"), extension: ts.Extension.Ts };
    const found = ts.resolveModuleName(specifier, importer, OPTIONS, ts.sys, packageCache).resolvedModule;
    if (found?.extension.startsWith(".d.")) return found;
    if (isInstalled(importer) || !/^@?\w/.test(specifier) || !CLIENT_PACKAGE.test(specifier))
      return undefined;
    const path = `/node_modules/${specifier}/missing${missingClients.size}.d.ts`;
    missingClients.set(path, declareMissingClient(fileAt(importer).ast, specifier));
    return { resolvedFileName: path, extension: ts.Extension.Dts };
  }

  const host: ts.CompilerHost = {
    getSourceFile(path, options) {
      if (!isInstalled(path)) return isFile(path) ? fileAt(path).ast : undefined;
      if (libFiles.has(path)) return libFiles.get(path);
      const text = readFile(path);
      const file = text === undefined ? undefined : ts.createSourceFile(path, text, options, true);
      if (file && isLib(path)) libFiles.set(path, file);
      return file;
    },
    resolveModuleNameLiterals: (literals, importer) =>
      literals.map(({ text }) => ({ resolvedModule: resolveModule(text, importer) })),
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
    fileExists: (path) => (isLib(path) ? libs.fileExists(path) : isFile(path)),
    readFile,
    writeFile: () => undefined,
    getDefaultLibLocation: () => LIB_FOLDER,
    getDefaultLibFileName: () => `${LIB_FOLDER}/lib.esnext.d.ts`,
    getCurrentDirectory: () => "/",
    getCanonicalFileName: (name) => name,
    useCaseSensitiveFileNames: () => true,
    getNewLine: () => "\n",
  };
  return ts.createProgram({ rootNames: files.map(({ path }) => path), options: OPTIONS, host });
}
