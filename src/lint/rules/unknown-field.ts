import { ts } from "ts-morph";
import { isSpellingOf, stepsOf } from "../../core/internal.js";
import { decoratedFields, tagOf } from "../schemas/key-fields.js";
import type { FoundDeclaration } from "../schemas/model.js";
import { type ValueSource, valueSourceOf } from "../schemas/value-source.js";
import type { Codebase } from "../source/codebase.js";
import { nameOf, walk } from "../source/syntax.js";
import { fieldsOfType } from "../source/type-fields.js";
import { defineRule, type RuleFinding } from "./rule.js";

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
