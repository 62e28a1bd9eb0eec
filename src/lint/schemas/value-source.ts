import { ts } from "ts-morph";
import { type FieldNames, isSpellingOf, type Step } from "../../core/internal.js";
import type { Codebase } from "../source/codebase.js";
import { propertiesOf } from "../source/properties.js";
import { nameOf } from "../source/syntax.js";
import { fieldsOfType, type TypeFields } from "../source/type-fields.js";
import { decoratedFields } from "./key-fields.js";
import { isLibraryCall } from "./library.js";
import type { FoundDeclaration } from "./model.js";

/** What a schema takes its values from. */
export interface ValueSource {
  readonly label: string;
  readonly fields: TypeFields;
  /** From `@keyField` and the `fields` option. */
  readonly names: FieldNames;
}

/** A schema's type or class, and the names that are given to its fields, if they can all be read. */
function ownerOf(
  codebase: Codebase,
  { call, subject }: Pick<FoundDeclaration, "call" | "subject">,
): { owner: ts.Node | undefined; names: FieldNames } | undefined {
  const options = propertiesOf(codebase, call.arguments[1]);
  let owner = subject && !ts.isTypeNode(subject) ? codebase.valueOf(subject) : subject;
  const option = propertiesOf(codebase, options.byName.get("fields"), (value) => {
    const argument = isLibraryCall(codebase, value, "fieldsOf") ? value.arguments[0] : undefined;
    const decorated = argument && codebase.valueOf(argument);
    if (!subject) owner ??= decorated;
    return decorated && decoratedFields(codebase, decorated);
  });
  if ((subject && !owner) || !options.isComplete || !option.isComplete) return undefined;

  const decorated = owner && ts.isClassLike(owner) ? decoratedFields(codebase, owner) : [];
  if (!decorated) return undefined;
  const names = new Map(decorated);
  for (const [placeholder, entry] of option.byName) {
    const field = typeof entry === "string" ? entry : codebase.constantString(entry);
    if (field === undefined) return undefined;
    names.set(placeholder, field);
  }
  return { owner, names: Object.fromEntries(names) };
}

export function fieldNamesOf(
  codebase: Codebase,
  declaration: Pick<FoundDeclaration, "call" | "subject">,
): FieldNames | undefined {
  return ownerOf(codebase, declaration)?.names;
}

/** `undefined` where the schema has no type or class, or not everything about it can be read. */
export function valueSourceOf(codebase: Codebase, declaration: FoundDeclaration): ValueSource | undefined {
  const found = ownerOf(codebase, declaration);
  const fields = fieldsOfType(codebase, found?.owner);
  // `dynamicSchema` asks `keyVars()` for the values, if there is one.
  if (!found?.owner || !fields || (!declaration.subject && fields.has("keyVars"))) return undefined;
  const { owner, names } = found;
  const label = nameOf(owner) ?? (ts.isTypeReferenceNode(owner) ? owner.typeName.getText() : "the type");
  return { label, fields, names };
}

/** The names of the fields of the object that `route` leads to, in which `step` is looked for. */
export function fieldsAlong(
  codebase: Codebase,
  subject: ts.Node,
  route: readonly Step[],
  step: Step,
): string[] | undefined {
  let fields = fieldsOfType(codebase, ts.isTypeNode(subject) ? subject : codebase.valueOf(subject));
  for (const outer of route) {
    const [, field] = [...(fields ?? [])].find(([name]) => isSpellingOf(outer, name)) ?? [];
    fields = fieldsOfType(codebase, (field as { type?: ts.Node } | undefined)?.type);
  }
  if (fields) return [...fields.keys()];

  // The checker is slow to start, so computed types are searched only for the usual slip.
  if (step.folded !== "id") return undefined;
  const { checker } = codebase;
  const typeOfField = (
    owner: ts.Type | undefined,
    matches: (name: string) => boolean,
  ): ts.Type | undefined => {
    const field = owner?.getProperties().find(({ name }) => matches(name));
    return field && checker.getTypeOfSymbol(field).getNonNullableType();
  };
  let type: ts.Type | undefined = checker.getTypeAtLocation(subject).getNonNullableType();
  if (!ts.isTypeNode(subject)) type = typeOfField(type, (name) => name === "prototype");
  for (const outer of route) type = typeOfField(type, (name) => isSpellingOf(outer, name));
  return type?.getProperties().map(({ name }) => name);
}
