import { dirname, join, resolve } from "node:path";
import { ts } from "ts-morph";
import { UsageError } from "../../support/usage-error.js";
import { displayPath, isFile, readTextFile } from "../file-system.js";
import { COMPONENT_EXTENSIONS } from "../source/components/component.js";
import { mapThrough } from "./star-patterns.js";

export interface TsConfig {
  /** Empty unless `loadTsConfig` was asked to list them. */
  readonly files: readonly string[];
  /** The absolute paths that `paths` and `baseUrl` offer for a specifier, best first. */
  aliases(specifier: string): string[];
}

const CIRCULAR_EXTENDS = 18000;
const COMPONENTS = COMPONENT_EXTENSIONS.map((extension): ts.FileExtensionInfo => ({
  extension,
  isMixedContent: true,
  scriptKind: ts.ScriptKind.Deferred,
}));

function parseConfig(path: string, cwd: string, listFiles: boolean): ts.ParsedCommandLine {
  const refuse = (file: string, { messageText, file: source, start = 0 }: ts.Diagnostic): never => {
    const line = source ? `:${source.getLineAndCharacterOfPosition(start).line + 1}` : "";
    throw new UsageError(
      `${displayPath(cwd, file)}${line}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`,
    );
  };
  const configs = new Map<string, string>();
  const host: ts.ParseConfigHost = {
    useCaseSensitiveFileNames: true,
    fileExists: isFile,
    readFile: (file) => {
      if (!isFile(file)) return undefined;
      const text = readTextFile(file);
      configs.set(file, text);
      return text;
    },
    readDirectory: (...args) => (listFiles ? ts.sys.readDirectory(...args) : []),
  };
  const source = ts.parseJsonText(path, host.readFile(path) ?? "");
  const parsed = ts.parseJsonSourceFileConfigFileContent(
    source,
    host,
    dirname(path),
    undefined,
    path,
    [],
    COMPONENTS,
  );

  // Other complaints are tolerated: an option of a newer compiler, a base that is not installed.
  for (const [file, text] of configs) {
    const { error } = ts.parseConfigFileTextToJson(file, text);
    if (error) refuse(file, error);
  }
  const circular = parsed.errors.find(({ code }) => code === CIRCULAR_EXTENDS);
  return circular ? refuse(path, circular) : parsed;
}

function aliasesOf({ paths = {}, baseUrl, pathsBasePath }: ts.CompilerOptions, specifier: string): string[] {
  const base = baseUrl ?? (pathsBasePath as string);
  const mapped = mapThrough(paths, specifier).map((target) => resolve(base, target));
  return baseUrl ? [...mapped, join(baseUrl, specifier)] : mapped;
}

/** A tsconfig together with those that it extends and refers to. */
export function loadTsConfig(path: string, cwd: string, listFiles = false): TsConfig {
  const paths = new Set([path]);
  const projects: ts.ParsedCommandLine[] = [];
  for (const next of paths) {
    const project = parseConfig(next, cwd, listFiles);
    projects.push(project);
    for (const reference of project.projectReferences ?? []) {
      const referred = resolve(ts.resolveProjectReferencePath(reference));
      // Without the files, only a neighbour such as tsconfig.app.json matters: other folders have their own.
      if (isFile(referred) && (listFiles || dirname(referred) === dirname(path))) paths.add(referred);
    }
  }
  return {
    files: projects.flatMap(({ fileNames }) => fileNames),
    aliases: (specifier) => projects.flatMap(({ options }) => aliasesOf(options, specifier)),
  };
}
