// The public names of an installed tarball: exports, their members, commands and flags.
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { readJson } from "./fixtures.js";
import { memberReader } from "./members.js";
import { run } from "./project.js";

export interface Names {
  /** By entry point, then by export. */
  exports: Record<string, Record<string, { value: boolean; type: boolean; members: string[] }>>;
  bins: string[];
  /** By command of `keyschema`. */
  flags: Record<string, string[]>;
}

const LOADERS = {
  import: { extension: "mts", load: "await import" },
  require: { extension: "cts", load: "require" },
};
type Loader = keyof typeof LOADERS;

function entryPointsOf(folder: string): string[] {
  const root = join(folder, "node_modules/keyschema");
  const targets: Record<string, { import?: string | { types: string } }> = readJson(
    root,
    "package.json",
  ).exports;
  return Object.entries(targets).flatMap(([path, target]) => {
    // An entry point with only types is there for the compiler, and its names are not promised.
    if (typeof target.import !== "string") return [];
    const specifier = `keyschema${path.slice(1)}`;
    if (!path.endsWith("*")) return [specifier];
    const files = readdirSync(join(root, dirname(target.import))).filter((file) => file.endsWith(".js"));
    return files.map((file) => specifier.replace("*", file.slice(0, -".js".length)));
  });
}

/** What the compiler finds in each entry point. One that it cannot resolve has no exports. */
function declaredExports(folder: string, entryPoints: string[], loader: Loader) {
  const file = join(folder, `names.${LOADERS[loader].extension}`);
  writeFileSync(
    file,
    entryPoints.map((entry, index) => `import * as entry${index} from "${entry}";\n`).join(""),
  );
  const program = ts.createProgram([file], {
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
    lib: ["lib.es2022.d.ts"],
    strict: true,
    types: [],
  });
  const checker = program.getTypeChecker();
  const resolved = (symbol: ts.Symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

  const symbols = new Map<string, Map<string, ts.Symbol>>();
  for (const { moduleSpecifier } of program.getSourceFile(file)!.statements.filter(ts.isImportDeclaration)) {
    const module = checker.getSymbolAtLocation(moduleSpecifier);
    const exports = module ? checker.getExportsOfModule(module) : [];
    symbols.set(
      (moduleSpecifier as ts.StringLiteral).text,
      new Map(exports.map((each) => [each.name, resolved(each)])),
    );
  }
  const everyExport = new Set([...symbols.values()].flatMap((exports) => [...exports.values()]));
  return { symbols, members: memberReader(checker, everyExport) };
}

/** What Node finds in each entry point. */
async function loadedExports(
  folder: string,
  entryPoints: string[],
  loader: Loader,
): Promise<Record<string, string[]>> {
  const script = `(async () => {
    const names = {};
    for (const entry of ${JSON.stringify(entryPoints)}) {
      try { names[entry] = Object.keys(${LOADERS[loader].load}(entry)); } catch { names[entry] = []; }
    }
    console.log(JSON.stringify(names));
  })()`;
  return JSON.parse(await run(folder, process.execPath, ["--input-type=commonjs", "--eval", script]));
}

const kindOf = ({ flags }: ts.Symbol) => ({
  value: !!(flags & ts.SymbolFlags.Value),
  type: !!(flags & ts.SymbolFlags.Type),
});

async function flagsOf(folder: string, command: string): Promise<string[]> {
  const help = await run(folder, "keyschema", [command, "--help"]);
  return [...new Set(help.match(/--[a-z-]+/g))];
}

export async function listNames(folder: string): Promise<Names> {
  const { symbols, members } = declaredExports(folder, entryPointsOf(folder), "import");
  const names: Names = {
    exports: {},
    bins: Object.keys(readJson(folder, "node_modules/keyschema/package.json").bin),
    flags: {},
  };
  for (const [entry, exports] of symbols) {
    names.exports[entry] = Object.fromEntries(
      [...exports].map(([name, symbol]) => [name, { ...kindOf(symbol), members: members.list(symbol) }]),
    );
  }
  const help = await run(folder, "keyschema", ["--help"]);
  for (const [, command] of help.matchAll(/^ {2}([a-z]+) /gm))
    names.flags[command!] = await flagsOf(folder, command!);
  return names;
}

export async function missingExports(folder: string, released: Names, loader: Loader): Promise<string[]> {
  const entryPoints = Object.keys(released.exports);
  const loaded = await loadedExports(folder, entryPoints, loader);
  const { symbols, members } = declaredExports(folder, entryPoints, loader);
  return entryPoints.flatMap((entry) =>
    Object.entries(released.exports[entry]!).flatMap(([name, was]) => {
      const symbol = symbols.get(entry)?.get(name);
      if (!symbol) return [`${entry}: ${name}`];
      const is = kindOf(symbol);
      if (was.type && !is.type) return [`${entry}: ${name}, as a type`];
      if (was.value && !(is.value && loaded[entry]!.includes(name))) return [`${entry}: ${name}, as a value`];
      return was.members
        .filter((path) => !members.has(symbol, path))
        .map((path) => `${entry}: ${name}${path}`);
    }),
  );
}

export async function missingCommands(folder: string, released: Names): Promise<string[]> {
  const missing = released.bins.filter((bin) => !existsSync(join(folder, "node_modules/.bin", bin)));
  for (const [command, flags] of Object.entries(released.flags)) {
    const current = await flagsOf(folder, command).catch(() => undefined);
    if (!current) missing.push(`keyschema ${command}`);
    else
      missing.push(
        ...flags.filter((flag) => !current.includes(flag)).map((flag) => `keyschema ${command} ${flag}`),
      );
  }
  return missing;
}
