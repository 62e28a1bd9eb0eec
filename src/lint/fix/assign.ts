// Decides for each key which schema will build it, or why it has to be left.
import { ts } from "ts-morph";
import { groupBy } from "../../support/group-by.js";
import { type Part, shapeOf } from "../keys/suggestion.js";
import { asMethodCall, awaited, isFunction } from "../keys/syntax.js";
import type { FoundSchema } from "../schemas/model.js";
import type { CodeFile } from "../source/code-file.js";
import type { Constants } from "./calls/constants.js";
import { castFor } from "./calls/key-type.js";
import { declarationsReadBy } from "./calls/orphans.js";
import { type ReadKey, readKey } from "./calls/read-key.js";
import { type CentralModule, defaultModules, moduleInCentral, namedModule } from "./modules/central.js";
import { checkImport, packageSpecifier } from "./modules/specifier.js";
import type { Workspace } from "./modules/workspace.js";
import { orRefusal, Refusal, refuse } from "./refusal.js";
import { type Access, accessTo, fieldsFor } from "./schemas/reuse.js";
import { isTypeScript } from "./style.js";
import { isWritable } from "./write.js";

export interface FixInput {
  readonly workspace: Workspace;
  readonly constants: Constants;
  /** The hand-written keys, as the rule reads them. */
  readonly keys: ReadonlyMap<ts.Node, readonly Part[]>;
  readonly declared: readonly FoundSchema[];
  readonly into: string | undefined;
  readonly central: string | undefined;
}

export interface Site extends ReadKey {
  readonly file: CodeFile;
  readonly cast: string | undefined;
}

export interface Assignment {
  readonly reused: (Site & { schema: FoundSchema; access: Access; fields: string[] | undefined })[];
  readonly fresh: (Site & { module: CentralModule })[];
  /** The reason for each key that stays as it is. */
  readonly left: Map<ts.Node, string>;
}

function checkFile(workspace: Workspace, file: CodeFile): void {
  const { path } = file;
  if (file.component) refuse("it is in a Vue, Svelte or Astro component");
  if (file.syntaxErrors.length > 0) refuse("its file has a syntax error");
  if (!isWritable(path)) refuse("its file is read-only");
  if (!workspace.syntaxOf(file)) refuse("its file is a script with no imports or exports");
  const writesRequire = file.ast.statements.some(
    (each) => ts.isImportEqualsDeclaration(each) || (ts.isExportAssignment(each) && each.isExportEquals),
  );
  const isVerbatim = isTypeScript(path) && workspace.optionsOf(path).verbatimModuleSyntax;
  if (isVerbatim && writesRequire && workspace.nodeFormatOf(path) === "commonjs") {
    refuse("verbatimModuleSyntax allows its file no import of a name");
  }
}

// Puppeteer, Playwright and WebDriver send a function's text to a browser, without the imports of its file.
const RUNS_ELSEWHERE =
  /^(?:evaluate(?:All|Handle|OnNewDocument)?|\$\$?eval|waitForFunction|addInitScript|execute(?:Async)?Script)$/;

function isSentAway(node: ts.Node): boolean {
  return isFunction(node) && RUNS_ELSEWHERE.test(asMethodCall(node.parent)?.method ?? "");
}

function readSite({ workspace, constants, keys }: FixInput, node: ts.Node, kept: ReadonlySet<ts.Node>): Site {
  const { codebase } = workspace;
  const file = codebase.fileOf(node);
  checkFile(workspace, file);
  if (ts.findAncestor(node, isSentAway))
    refuse("its function runs in a browser, away from its file's imports");
  // The rule tells a prefix from a sample value such as `const id = 7`.
  const values = new Set(keys.get(node)!.map((part) => typeof part !== "string" && part.node));
  const key = readKey(codebase, node, (expression) => {
    const value = values.has(awaited(expression)) ? undefined : constants.valueOf(expression);
    const isKept =
      value !== undefined && declarationsReadBy(codebase, expression).some((each) => kept.has(each));
    return isKept ? undefined : value;
  });
  if (key.args.length === 0) refuse("it has no value of its own");
  return { ...key, file, cast: workspace.isTyped(file) ? castFor(codebase, node) : undefined };
}

/** Whether a key is a piece of another's text, as opposed to standing in one of its values. */
function isAbsorbed(node: ts.Node, sites: ReadonlyMap<ts.Node, Site>): boolean {
  const outer = ts.findAncestor(node.parent, (above) => sites.has(above));
  const holds = (value: ts.Node | undefined): boolean =>
    !!value && value.pos <= node.pos && node.end <= value.end;
  return !!outer && !sites.get(outer)!.args.some((each) => holds(each.node));
}

function modulesFor({ workspace, into, central }: FixInput, files: CodeFile[]): Map<CodeFile, CentralModule> {
  if (files.length === 0) return new Map();
  let module: CentralModule | undefined;
  if (into !== undefined) module = namedModule(workspace, into, files);
  else if (central !== undefined) module = moduleInCentral(workspace, central, files);
  if (module) return new Map(files.map((file) => [file, module]));
  const packages = groupBy(files, ({ path }) => workspace.packageOf(path));
  return new Map(packages.flatMap((group) => [...defaultModules(workspace, group)]));
}

/** The declared schemas of a key's shape that are in its package, or are exported to it. */
function rivalsOf(
  workspace: Workspace,
  site: Site,
  schemas: readonly FoundSchema[],
  module?: string,
): FoundSchema[] {
  return schemas.filter(({ declaration }) => {
    const { path } = workspace.codebase.fileOf(declaration.call);
    return (
      path === module ||
      workspace.packageOf(path) === workspace.packageOf(site.file.path) ||
      workspace.graph.loads(site.file.path, path) ||
      packageSpecifier(workspace, site.file, path)
    );
  });
}

/** `kept` are constants that have to stay in use, and so are passed as values. */
export function assignSchemas(input: FixInput, kept: ReadonlySet<ts.Node>): Assignment {
  const { workspace, keys, declared } = input;
  const { codebase, graph } = workspace;
  const assignment: Assignment = { reused: [], fresh: [], left: new Map() };
  const attempt = (node: ts.Node, action: () => void): void => {
    const result = orRefusal(action);
    if (result instanceof Refusal) assignment.left.set(node, result.message);
  };

  const sites = new Map<ts.Node, Site>();
  for (const node of keys.keys()) {
    if (!isAbsorbed(node, sites)) attempt(node, () => sites.set(node, readSite(input, node, kept)));
  }
  const modules = modulesFor(input, [...new Set(Array.from(sites.values(), ({ file }) => file))]);
  const byShape = new Map(
    groupBy(declared, ({ layout }) => shapeOf(layout)).map((group) => [shapeOf(group[0]!.layout), group]),
  );

  const reuse = (site: Site, rivals: readonly FoundSchema[]): void => {
    const results = rivals.map((schema) =>
      orRefusal(() => ({
        schema,
        fields: fieldsFor(codebase, schema, site),
        access: accessTo(workspace, schema, site.node),
      })),
    );
    const [found] = results.flatMap((result) => (result instanceof Refusal ? [] : [result]));
    // A second schema for the same keys would only be reported as a duplicate.
    if (!found) throw results[0] as Refusal;
    if (found.access.from) graph.add(site.file.path, found.access.from);
    assignment.reused.push({ ...site, ...found });
  };
  const declare = (site: Site, module: CentralModule): void => {
    if (module.file !== site.file) {
      checkImport(workspace, site.file, module);
      const isCycle = graph.reachedFrom(module.path).has(site.file.path);
      if (isCycle) refuse(`importing ${workspace.shown(module.path)} would make a cycle`);
      graph.add(site.file.path, module.path);
    }
    assignment.fresh.push({ ...site, module });
  };
  for (const site of sites.values()) {
    const module = modules.get(site.file)!;
    const rivals = rivalsOf(workspace, site, byShape.get(shapeOf(site.parts)) ?? [], module.path);
    attempt(site.node, () => (rivals.length > 0 ? reuse(site, rivals) : declare(site, module)));
  }
  return assignment;
}
