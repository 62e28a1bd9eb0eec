import { ts } from "ts-morph";
import { type FieldNames, isSpellingOf, stepsOf } from "../../core/internal.js";
import { decoratedFields, tagOf } from "../schemas/key-fields.js";
import { isLibraryCall } from "../schemas/library.js";
import type { FoundDeclaration } from "../schemas/model.js";
import type { Codebase } from "../source/codebase.js";
import { propertiesOf } from "../source/properties.js";
import { nameOf, walk } from "../source/syntax.js";
import { fieldsOfType, type TypeFields } from "../source/type-fields.js";
import { defineRule, type RuleFinding } from "./rule.js";

/** What a schema takes its values from. */
interface ValueSource {
  readonly label: string;
  readonly fields: TypeFields;
  /** From `@keyField` and the `fields` option. */
  readonly names: FieldNames;
}

/** `undefined` where the schema has no type or class, or not everything about it can be read. */
function valueSourceOf(codebase: Codebase, { call, subject }: FoundDeclaration): ValueSource | undefined {
  const options = propertiesOf(codebase, call.arguments[1]);
  let owner = subject && !ts.isTypeNode(subject) ? codebase.valueOf(subject) : subject;
  const option = propertiesOf(codebase, options.byName.get("fields"), (value) => {
    const argument = isLibraryCall(codebase, value, "fieldsOf") ? value.arguments[0] : undefined;
    const decorated = argument && codebase.valueOf(argument);
    if (!subject) owner ??= decorated;
    return decorated && decoratedFields(codebase, decorated);
  });
  const fields = fieldsOfType(codebase, owner);
  // `dynamicSchema` asks `keyVars()` for the values, if there is one.
  if (!owner || !fields || !options.isComplete || !option.isComplete || (!subject && fields.has("keyVars")))
    return undefined;

  const decorated = ts.isClassLike(owner) ? decoratedFields(codebase, owner) : [];
  if (!decorated) return undefined;
  const names = new Map(decorated);
  for (const [placeholder, entry] of option.byName) {
    const field = typeof entry === "string" ? entry : codebase.constantString(entry);
    if (field === undefined) return undefined;
    names.set(placeholder, field);
  }
  const label = nameOf(owner) ?? (ts.isTypeReferenceNode(owner) ? owner.typeName.getText() : "the type");
  return { label, fields, names: Object.fromEntries(names) };
}

/** The object that lacks the field a placeholder names: for `<user.nmae>`, the type of `user`. */
function deadEnd(
  codebase: Codebase,
  source: ValueSource,
  placeholder: string,
): Omit<ValueSource, "names"> | undefined {
  let { label, fields } = source;
  for (const step of stepsOf(placeholder, source.names)) {
    const name = fields.has(step.exact)
      ? step.exact
      : [...fields.keys()].find((name) => isSpellingOf(step, name));
    if (name === undefined) return { label, fields };
    const inner = fieldsOfType(codebase, (fields.get(name) as { type?: ts.Node }).type);
    if (!inner) return undefined;
    label = `${label}.${name}`;
    fields = inner;
  }
  return undefined;
}

function* placeholdersWithoutField(
  codebase: Codebase,
  { layout, templateNode }: FoundDeclaration,
  source: ValueSource,
): Generator<RuleFinding> {
  // A tag without its decorator is reported at the field, once.
  const tags = [...source.fields.values()].filter(ts.isClassElement).map((field) => tagOf(codebase, field));
  for (const [index, { name, label, first }] of layout?.slots.entries() ?? []) {
    if (first !== index || tags.includes(name)) continue;
    const end = deadEnd(codebase, source, name);
    if (!end) continue;
    const message = `${label} names no field of ${end.label}, which has ${[...end.fields.keys()].join(", ") || "none"}`;
    yield { node: templateNode, message, template: layout!.template };
  }
}

function* tagsWithoutDecorator(
  codebase: Codebase,
  owner: ts.ClassLikeDeclaration,
  named: ReadonlySet<unknown>,
): Generator<RuleFinding> {
  const decorated = decoratedFields(codebase, owner);
  for (const member of owner.members) {
    const tag = tagOf(codebase, member);
    const field = nameOf(member);
    if (!decorated || tag === undefined || decorated.get(tag) === field || named.has(member)) continue;
    const message = `${field} is tagged ${tag}, which the run time cannot see: add @keyField(${JSON.stringify(tag)})`;
    yield { node: member.name ?? member, message };
  }
}

export default defineRule({
  name: "unknown-field",
  defaultSeverity: "error",
  description: "A placeholder that names no field",
  *check({ codebase, declarations }) {
    // The `fields` option can stand in for a decorator.
    const named = new Set<ts.Node | undefined>();
    for (const declaration of declarations) {
      const source = valueSourceOf(codebase, declaration);
      if (!source) continue;
      for (const [placeholder, name] of Object.entries(source.names)) {
        const field = source.fields.get(name);
        if (field && tagOf(codebase, field) === placeholder) named.add(field);
      }
      yield* placeholdersWithoutField(codebase, declaration, source);
    }

    const classes: ts.ClassLikeDeclaration[] = [];
    for (const file of codebase.files.filter(({ text }) => text.includes("KeyField"))) {
      walk(file.ast, (node) => {
        if (ts.isClassLike(node)) classes.push(node);
      });
    }
    for (const owner of classes) yield* tagsWithoutDecorator(codebase, owner, named);
  },
});
