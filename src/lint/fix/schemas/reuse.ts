// Whether a declared schema builds a key's bytes, and how the key's file can get at it.
import { ts } from "ts-morph";
import { isSpellingOf, stepsOf } from "../../../core/internal.js";
import { isKnownPlain } from "../../keys/known-values.js";
import { slotAtRisk } from "../../keys/suggestion.js";
import { isFunction } from "../../keys/syntax.js";
import { chainFrom } from "../../schemas/library.js";
import type { FoundSchema } from "../../schemas/model.js";
import type { CodeFile } from "../../source/code-file.js";
import type { Codebase } from "../../source/codebase.js";
import { exportsOf } from "../../source/exports.js";
import { exportedNames, propertiesOf } from "../../source/properties.js";
import { declaredBy, findDeclaration } from "../../source/scopes.js";
import { initializerOf, nameOf, unwrap } from "../../source/syntax.js";
import type { ReadKey } from "../calls/read-key.js";
import { checkImport } from "../modules/specifier.js";
import type { Workspace } from "../modules/workspace.js";
import { refuse } from "../refusal.js";

/** A name, and the properties that lead from it to a schema. */
export interface Access {
  readonly name: string;
  readonly path: readonly string[];
  /** The file to import the name from. `undefined` if it is in scope. */
  readonly from?: string;
}

const IDENTIFIER = /^[\p{IDS}$_][\p{IDC}$]*$/u;

function checkBytes(codebase: Codebase, { name, layout, store }: FoundSchema, { args }: ReadKey): void {
  if (typeof store !== "string") refuse(`${name} may declare it, but not all of its options can be read`);
  layout.slots.forEach(({ label, kind = "raw", first, codec }, index) => {
    const words = args[index]!.kind?.split("|");
    const takesAll = kind === "raw" || words?.every((word) => kind.split("|").includes(word));
    if (!takesAll || codec.custom || first !== index) {
      refuse(`${name} declares it, but its ${label} may change or refuse the value`);
    }
  });
  const risk = slotAtRisk(
    layout,
    (index) => !!args[index]!.node && isKnownPlain(codebase, args[index]!.node),
  );
  if (risk) refuse(`${name} declares it, but escapes ${risk.label}, which may change the key`);
}

/** The properties to pass a key's values in, or `undefined` for one bare value. It refuses if the bytes may differ. */
export function fieldsFor(codebase: Codebase, schema: FoundSchema, key: ReadKey): string[] | undefined {
  checkBytes(codebase, schema, key);
  const { name, layout, declaration } = schema;
  const { subject, call } = declaration;
  const names = layout.slots.map((slot) => slot.name);
  const isMapped = propertiesOf(codebase, call.arguments[1]).byName.has("fields");
  if (isMapped || names.some((each) => each.includes(".")) || (subject && !ts.isTypeNode(subject))) {
    refuse(`${name} declares it, but takes its values from an object of another shape`);
  }
  if (!subject) return names;

  // Values are passed as text, so that `undefined` and `NaN` cannot throw.
  const { checker } = codebase;
  const type = checker.getTypeAtLocation(subject);
  if (type.flags & ts.TypeFlags.String) return undefined;
  return layout.slots.map(({ name: placeholder, label }) => {
    const [step] = stepsOf(placeholder, {});
    const field =
      type.getProperty(placeholder) ?? type.getProperties().find((each) => isSpellingOf(step!, each.name));
    const takesText =
      field && checker.isTypeAssignableTo(checker.getStringType(), checker.getTypeOfSymbol(field));
    return takesText && IDENTIFIER.test(field.name)
      ? field.name
      : refuse(`${name} declares it, but its ${label} takes no text, and throws on NaN or undefined`);
  });
}

/** The properties that lead from what a declaration holds to `wanted`. */
function pathWithin(holder: ts.Node | undefined, wanted: ts.Node): string[] | undefined {
  const value = holder && (initializerOf(holder, true) ?? unwrap(holder));
  if (value === wanted) return [];
  if (!value || !ts.isObjectLiteralExpression(value)) return undefined;
  for (const property of value.properties) {
    const name = nameOf(property) ?? "";
    const rest = IDENTIFIER.test(name) && pathWithin(property, wanted);
    if (rest) return [name, ...rest];
  }
  return undefined;
}

function checkLoading(workspace: Workspace, importer: CodeFile, file: CodeFile, name: string): void {
  const { graph } = workspace;
  const syntax = workspace.syntaxOf(file);
  checkImport(workspace, importer, { path: file.path, syntax });
  const shown = workspace.shown(file.path);
  if (graph.reachedFrom(file.path).has(importer.path))
    refuse(`importing ${name} from ${shown} would make a cycle`);
  if (!graph.loads(importer.path, file.path) && !graph.isInert(file.path)) {
    refuse(`importing ${name} would run the code in ${shown}`);
  }
  if (file.component || (exportsOf(file.ast).whole && workspace.syntaxOf(importer) === "esm")) {
    refuse(`${name} cannot be imported by name from ${shown}`);
  }
}

export function accessTo(workspace: Workspace, schema: FoundSchema, key: ts.Node): Access {
  const { codebase, graph } = workspace;
  const membership = schema.memberships.findLast(
    ({ keyspace, name }) => keyspace.members.get(name)?.layout.template === schema.layout.template,
  );
  const wanted = unwrap(chainFrom(membership?.keyspace.call ?? schema.declaration.call).whole);
  const last = membership ? [membership.name] : [];
  if (!last.every((name) => IDENTIFIER.test(name))) refuse(`${schema.name} declares it, under no plain name`);
  const [importer, file] = [codebase.fileOf(key), codebase.fileOf(wanted)];

  const { statements } = importer.ast;
  for (const [index, statement] of statements.entries()) {
    // Below the key, a name is ready only if nothing can have called the key's function yet.
    const isReady = (): boolean =>
      statement.end <= key.pos ||
      (!!ts.findAncestor(key, isFunction) &&
        !statements.slice(0, index).some((each) => graph.runsCode(each)));
    for (const binding of declaredBy(statement)) {
      const name = nameOf(binding);
      const path = name && pathWithin(codebase.resolve(binding)?.node, wanted);
      if (!path || ts.isTypeOnlyImportDeclaration(binding)) continue;
      if (findDeclaration(key, name, "value") === binding && isReady())
        return { name, path: [...path, ...last] };
    }
  }
  if (file === importer) refuse(`${schema.name} declares it, but cannot be reached from here`);

  for (const name of exportedNames(codebase, file.ast)) {
    const path = pathWithin(codebase.member({ node: file.ast }, name)?.node, wanted);
    if (!path || name === "default" || !IDENTIFIER.test(name)) continue;
    checkLoading(workspace, importer, file, schema.name);
    return { name, path: [...path, ...last], from: file.path };
  }
  return refuse(`${schema.name} declares it, but ${workspace.shown(file.path)} does not export that by name`);
}
