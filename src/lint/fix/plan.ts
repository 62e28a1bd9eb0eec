// Turns the choice of a schema for each key into the edits of each file.
import { ts } from "ts-morph";
import { groupBy } from "../../support/group-by.js";
import { shapeOf } from "../keys/suggestion.js";
import { memoize } from "../memoize.js";
import type { CodeFile } from "../source/code-file.js";
import { exportedNames } from "../source/properties.js";
import { declaredBy } from "../source/scopes.js";
import { type Assignment, assignSchemas, type FixInput, type Site } from "./assign.js";
import { buildCallEdits } from "./calls/build-call.js";
import { isRemovable, orphansOf, removalsOf } from "./calls/orphans.js";
import type { Edit } from "./edits.js";
import type { CentralModule } from "./modules/central.js";
import { importEdits } from "./modules/imports.js";
import { specifierFor } from "./modules/specifier.js";
import type { Workspace } from "./modules/workspace.js";
import { declarationEdits, type NewSchema } from "./schemas/declarations.js";
import { layoutFor, nameFor } from "./schemas/new-schemas.js";
import type { Access } from "./schemas/reuse.js";
import type { FileChange } from "./write.js";

export interface Plan extends Assignment {
  /** The modules of schemas come first, so that no file is written before what it imports. */
  readonly changes: readonly FileChange[];
  readonly declared: ReadonlyMap<CentralModule, readonly NewSchema[]>;
  /** Constants that have lost their last use, and are still there. */
  readonly unused: readonly ts.Node[];
}

type Call = Site & { access: Access; fields: readonly string[] | undefined };

/** Whether a constant has to keep a use, because the project would behave or compile differently without one. */
function mustStayInUse(workspace: Workspace, orphan: ts.Node, orphans: readonly ts.Node[]): boolean {
  const { graph, codebase } = workspace;
  const { path: importer, ast } = codebase.fileOf(orphan);
  const isForbidden = !!workspace.optionsOf(importer).noUnusedLocals;
  if (isForbidden && !isRemovable(orphan)) return true;
  const statement = ts.findAncestor(orphan, ts.isImportDeclaration);
  const path = statement && graph.pathOf((statement.moduleSpecifier as ts.StringLiteral).text, ast);
  if (!path) return false;
  // The compiler drops an import that has no use left, and with it the module's effects.
  const isLastUse = declaredBy(statement).every((each) => ts.isImportClause(each) || orphans.includes(each));
  return isLastUse && !graph.isInert(path);
}

function orphansByFile({ codebase }: Workspace, { reused, fresh }: Assignment): ts.Node[][] {
  const files = groupBy<Site>([...reused, ...fresh], ({ file }) => file);
  return files.map((sites) =>
    orphansOf(
      codebase,
      sites.flatMap(({ folded }) => folded),
    ),
  );
}

function settle(input: FixInput, kept: ReadonlySet<ts.Node>): Assignment {
  const assignment = assignSchemas(input, kept);
  const needed = orphansByFile(input.workspace, assignment).flatMap((orphans) =>
    orphans.filter((orphan) => mustStayInUse(input.workspace, orphan, orphans)),
  );
  return needed.length > 0 ? settle(input, new Set([...kept, ...needed])) : assignment;
}

/** Names a schema for each shape of key in each module. */
function declareSchemas(
  { workspace, declared: existing }: FixInput,
  fresh: Assignment["fresh"],
): { declared: Map<CentralModule, NewSchema[]>; calls: Call[] } {
  const { codebase } = workspace;
  const declared = new Map<CentralModule, NewSchema[]>();
  const calls: Call[] = [];
  // A module that exists may be passed on with `export *`, beside the names of any other.
  const isExported = memoize((name: string) =>
    [...workspace.files.values()].some(
      (file) => file.text.includes(name) && exportedNames(codebase, file.ast).has(name),
    ),
  );
  for (const sites of groupBy(fresh, ({ parts }) => shapeOf(parts))) {
    const shape = shapeOf(sites[0]!.parts);
    const model = existing.find(({ layout }) => shapeOf(layout) === shape);
    const layout = layoutFor(codebase, sites, model?.layout);
    const fields = layout.slots.map(({ name }) => name);
    let twin = model && workspace.shown(codebase.fileOf(model.declaration.call).path);

    const byModule = groupBy(sites, ({ module }) => module).sort(([a], [b]) =>
      a!.module.path < b!.module.path ? -1 : 1,
    );
    for (const group of byModule) {
      const { module } = group[0]!;
      const schemas = declared.get(module) ?? [];
      const files = [...group.map(({ file }) => file), ...(module.file ? [module.file] : [])];
      const name = nameFor(
        group[0]!,
        layout,
        (each) =>
          !schemas.some((schema) => schema.name === each) &&
          !files.some((file) => workspace.wordsIn(file).has(each)) &&
          !(module.file && isExported(each)),
      );
      declared.set(module, [...schemas, { name, layout, twin }]);
      twin ??= workspace.shown(module.path);
      for (const site of group) {
        calls.push({
          ...site,
          fields,
          access: { name, path: [], ...(site.file !== module.file && { from: module.path }) },
        });
      }
    }
  }
  return { declared, calls };
}

/** The edits of one file's keys, and the imports that they need. */
function editsFor(
  workspace: Workspace,
  file: CodeFile,
  calls: readonly Call[],
  removed: readonly ts.Node[],
): { imports: Edit[]; keys: Edit[] } {
  const imports = new Map<string, Map<string, string>>();
  const taken = new Set([
    ...workspace.wordsIn(file),
    ...calls.flatMap(({ access }) => (access.from ? [] : access.name)),
  ]);
  const localName = ({ name, from }: Access): string => {
    if (from === undefined) return name;
    const names = imports.get(from) ?? new Map<string, string>();
    let local = names.get(name) ?? name;
    for (let count = 1; !names.has(name) && taken.has(local); count++)
      local = `${name}Schema${count > 1 ? count : ""}`;
    imports.set(from, names.set(name, local));
    taken.add(local);
    return local;
  };
  const keys = calls.flatMap((call) => {
    const schema = [localName(call.access), ...call.access.path].join(".");
    return buildCallEdits(call, { ...call, schema }, workspace.styleOf(file));
  });
  const added = Array.from(imports, ([path, names]) => ({
    path,
    names,
    specifier: specifierFor(workspace, file, path),
  }));
  return { imports: importEdits(workspace, file, added, removed), keys: [...keys, ...removalsOf(removed)] };
}

export function planFix(input: FixInput): Plan {
  const { workspace } = input;
  const assignment = settle(input, new Set());
  const { declared, calls } = declareSchemas(input, assignment.fresh);
  const orphans = orphansByFile(workspace, assignment).flat();
  const pathOf = (node: ts.Node): string => workspace.codebase.fileOf(node).path;
  const removed = orphans.filter((orphan) => workspace.optionsOf(pathOf(orphan)).noUnusedLocals);

  const edits = new Map<string, Edit[]>();
  for (const [module, schemas] of declared) {
    const users = assignment.fresh.filter((site) => site.module === module).map(({ file }) => file);
    const usage = {
      style: workspace.styleOf(users[0]!),
      usesThem: users.some((file) => file === module.file),
    };
    edits.set(module.path, declarationEdits(workspace, module, schemas, usage));
  }
  for (const group of groupBy<Call>([...calls, ...assignment.reused], ({ file }) => file)) {
    const { file } = group[0]!;
    const { imports, keys } = editsFor(
      workspace,
      file,
      group,
      removed.filter((each) => pathOf(each) === file.path),
    );
    edits.set(file.path, [...imports, ...(edits.get(file.path) ?? []), ...keys]);
  }
  return {
    ...assignment,
    changes: Array.from(edits, ([path, list]) => ({
      path,
      before: workspace.files.get(path)?.text,
      edits: list,
    })),
    declared,
    unused: orphans.filter((orphan) => !removed.includes(orphan)),
  };
}
