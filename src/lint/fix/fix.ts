import type { ts } from "ts-morph";
import { isRecord } from "../file-system.js";
import type { FixOptions, FixReport, Remark } from "../fix-report.js";
import { isSilenced } from "../ignore-comments.js";
import { findKeys } from "../keys/find-keys.js";
import type { Part } from "../keys/suggestion.js";
import { memoize } from "../memoize.js";
import type { RuleContext } from "../rules/rule.js";
import type { CodeFile } from "../source/code-file.js";
import { LINE_BREAK, placeOfNode } from "../source/place.js";
import { nameOf } from "../source/syntax.js";
import { Constants } from "./calls/constants.js";
import { diffOf } from "./diff.js";
import { applyEdits, positionAfter } from "./edits.js";
import { namedModule } from "./modules/central.js";
import { Workspace } from "./modules/workspace.js";
import { type Plan, planFix } from "./plan.js";
import { writeChanges } from "./write.js";

/** The keys that `lint` reports, in the order of the source, so that a key comes before those inside it. */
function reportedKeys(context: RuleContext): Map<ts.Node, Part[]> {
  const { codebase } = context;
  const order = new Map(codebase.files.map((file, index) => [file, index]));
  const rank = (node: ts.Node): number => order.get(codebase.fileOf(node)) ?? -1;
  const linesOf = memoize((file: CodeFile) => file.text.split(LINE_BREAK));
  const keys = [...findKeys(context)].filter(([node]) => {
    const file = codebase.fileOf(node);
    return (
      rank(node) >= 0 &&
      !file.isGenerated &&
      !isSilenced(linesOf(file), placeOfNode(node).line, "hand-written-key")
    );
  });
  return new Map(keys.sort(([a], [b]) => rank(a) - rank(b) || a.pos - b.pos || b.end - a.end));
}

/** The package.json files that do not list the library for their new module. */
function lackingLibrary(workspace: Workspace, { declared }: Plan): string[] {
  const packages = new Set(Array.from(declared.keys(), ({ path }) => workspace.packageOf(path)));
  return [...packages].flatMap((owner) => {
    const { dependencies, peerDependencies } = owner?.manifest ?? {};
    const isListed = [dependencies, peerDependencies].some((list) => isRecord(list) && "keyschema" in list);
    return owner && !isListed ? workspace.shown(`${owner.folder}/package.json`) : [];
  });
}

/** Moves the hand-written keys into schemas. `project` is the tsconfig that the user named. */
export function fixKeys(
  context: RuleContext,
  { into, dryRun }: FixOptions,
  project: string | undefined,
): FixReport {
  const { codebase, cwd, schemas, otherSchemas, central } = context;
  const workspace = new Workspace(codebase, cwd, project);
  // A wrong name is an error even when there is nothing to declare.
  if (into !== undefined) namedModule(workspace, into, codebase.files);
  const keys = reportedKeys(context);
  const plan = planFix({
    workspace,
    constants: new Constants(codebase),
    keys,
    declared: [...schemas, ...otherSchemas],
    into,
    central: central[0],
  });
  const { changes, left } = plan;
  // This also throws if two edits overlap, before any file is written.
  const texts = new Map(changes.map(({ path, before = "", edits }) => [path, applyEdits(before, edits)]));
  if (!dryRun) writeChanges(cwd, changes);

  /** With the place that the node has in the file as it is on disk after the run. */
  const remarkOn = (node: ts.Node, message: string): Remark => {
    const { path, text } = codebase.fileOf(node);
    const edits = dryRun ? undefined : changes.find((change) => change.path === path)?.edits;
    const above = (edits ? texts.get(path)! : text).slice(0, positionAfter(edits ?? [], node.getStart()));
    const lines = above.split(LINE_BREAK);
    return { file: workspace.shown(path), line: lines.length, column: lines.at(-1)!.length + 1, message };
  };
  return {
    rewritten: keys.size - left.size,
    files: changes.map(({ path }) => workspace.shown(path)).sort(),
    declared: Array.from(plan.declared, ([{ path }, list]) => ({
      file: workspace.shown(path),
      count: list.length,
    })),
    reused: new Set(plan.reused.map(({ schema }) => schema)).size,
    left: [...keys.keys()].flatMap((node) => (left.has(node) ? remarkOn(node, left.get(node)!) : [])),
    unused: plan.unused.map((node) => remarkOn(node, nameOf(node)!)),
    needsDependency: lackingLibrary(workspace, plan),
    ...(dryRun && {
      diff: changes
        .map(({ path, before }) => diffOf(workspace.shown(path), before, texts.get(path)!))
        .join(""),
    }),
  };
}
