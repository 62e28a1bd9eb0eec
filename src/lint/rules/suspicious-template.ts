import { ts } from "ts-morph";
import { isSpellingOf, type Step, stepsOf } from "../../core/internal.js";
import { memoize } from "../memoize.js";
import type { FoundDeclaration } from "../schemas/model.js";
import { fieldNamesOf, fieldsAlong } from "../schemas/value-source.js";
import type { Codebase } from "../source/codebase.js";
import { describePlace } from "../source/place.js";
import { propertiesOf } from "../source/properties.js";
import { unwrap } from "../source/syntax.js";
import { defineRule, type RuleContext, type RuleFinding } from "./rule.js";

const INTERPOLATION = /\$\{([^{}<>]+)\}/;

/** `"user:${userId}"`, which was meant for backticks. Inside backticks, `\${` is deliberate. */
function plainInterpolation(codebase: Codebase, text: ts.Node | undefined): RegExpExecArray | undefined {
  const value = text && codebase.valueOf(text);
  if (!value || ts.isNoSubstitutionTemplateLiteral(value)) return undefined;
  return INTERPOLATION.exec(codebase.constantString(value) ?? "") ?? undefined;
}

function* interpolations({ codebase, declarations, keyspaces }: RuleContext): Generator<RuleFinding> {
  for (const { layout, templateNode } of declarations) {
    const [written, name] = (layout && plainInterpolation(codebase, templateNode)) ?? [];
    if (!layout || !written) continue;
    const isPlaceholder = layout.slots.some(({ label }) => label === written.slice(1));
    const message = isPlaceholder
      ? `${written} in plain quotes puts a $ before the value in every key: write <${name}>, or $<${name}> to keep the $`
      : `${written} in plain quotes stays in every key as it is: use backticks for a constant, or a placeholder such as <id>`;
    yield { node: templateNode, message, template: layout.template };
  }
  for (const { call } of keyspaces) {
    const node = propertiesOf(codebase, call.arguments[1]).byName.get("prefix");
    const [written] = plainInterpolation(codebase, node) ?? [];
    if (node && written)
      yield { node, message: `${written} in plain quotes stays in every key as it is: use backticks` };
  }
}

function isGivenValues({ arguments: [argument] }: ts.CallExpression): boolean {
  const value = argument && unwrap(argument);
  if (!value) return false;
  if (ts.isObjectLiteralExpression(value)) return value.properties.length > 0;
  return !ts.isIdentifier(value) || value.text !== "undefined";
}

function* ignoredValues(context: RuleContext): Generator<RuleFinding> {
  const { codebase, declarations, schemaAt, cwd } = context;
  const constants = new Set(declarations.filter(({ layout }) => layout?.slots.length === 0));
  for (const file of [...codebase.files, ...codebase.otherFiles]) {
    if (!constants.size) return;
    if (!/\b(?:build|safeBuild)\b/.test(file.text)) continue;
    for (const call of file.calls) {
      const callee = unwrap(call.expression);
      if (!ts.isPropertyAccessExpression(callee) || !isGivenValues(call)) continue;
      if (!["build", "safeBuild"].includes(callee.name.text)) continue;
      const declaration = schemaAt(callee.expression)?.declaration;
      if (!declaration || !constants.delete(declaration)) continue;
      const { template } = declaration.layout!;
      const message =
        `${JSON.stringify(template)} has no placeholder, so the values given at ${describePlace(cwd, call)} ` +
        "all build one key: write a placeholder as <name>, or pass no values";
      yield { node: declaration.templateNode, message, template };
    }
  }
}

/** Schemas can share one `fields` object, so an entry is idle only if none of them has its placeholder. */
function* idleFields({ codebase, declarations, otherSchemas }: RuleContext): Generator<RuleFinding> {
  const entries = new Map<ts.Node, string>();
  const usersOf = memoize<ts.Node, FoundDeclaration[]>(() => []);
  for (const declaration of [...declarations, ...otherSchemas.map(({ declaration }) => declaration)]) {
    const option = propertiesOf(codebase, declaration.call.arguments[1]).byName.get("fields");
    for (const [name, entry] of propertiesOf(codebase, option).byName) {
      entries.set(entry, name);
      usersOf(entry).push(declaration);
    }
  }
  for (const [node, name] of entries) {
    const layouts = usersOf(node).map(({ layout }) => layout);
    if (layouts.some((layout) => !layout || layout.slots.some((slot) => slot.name === name))) continue;
    const { template } = layouts[0]!;
    const message = `fields has ${name}, which is no placeholder of ${JSON.stringify(template)}: an entry is placeholder: "field"`;
    yield { node, message, template };
  }
}

/** The field that a step finds only because underscores are ignored, as `id` finds `_id`. */
function underscoredTwin(step: Step, fields: readonly string[] | undefined): string | undefined {
  if (!fields || fields.includes(step.exact) || fields.includes(step.camel)) return undefined;
  return fields.find(
    (name) => isSpellingOf(step, name) && name.startsWith("_") !== step.exact.startsWith("_"),
  );
}

function* underscoredFields({ codebase, declarations }: RuleContext): Generator<RuleFinding> {
  for (const declaration of declarations) {
    const { layout, templateNode, subject } = declaration;
    const names = layout && subject && fieldNamesOf(codebase, declaration);
    if (!names) continue;
    for (const [index, { name, label, first }] of layout.slots.entries()) {
      if (first !== index) continue;
      const steps = stepsOf(name, names);
      for (const [depth, step] of steps.entries()) {
        const twin = underscoredTwin(step, fieldsAlong(codebase, subject, steps.slice(0, depth), step));
        if (!twin) continue;
        const path = steps.map(({ exact }, at) => (at === depth ? twin : exact)).join(".");
        const message = `${label} is matched to ${twin}, but reads ${step.exact} from an object that has both: name the placeholder ${path}`;
        yield { node: templateNode, message, template: layout.template };
      }
    }
  }
}

export default defineRule({
  name: "suspicious-template",
  defaultSeverity: "warning",
  description: "A schema that compiles and is probably a slip",
  *check(context) {
    for (const find of [interpolations, ignoredValues, idleFields, underscoredFields]) {
      for (const finding of find(context)) {
        if (!("node" in finding) || !context.codebase.fileOf(finding.node).isGenerated) yield finding;
      }
    }
  },
});
