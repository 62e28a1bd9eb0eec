import type { ts } from "ts-morph";
import type { Layout } from "../../core/internal.js";
import { dropsItems, laterChanges, whatToPass } from "../keys/advice.js";
import { findKeys } from "../keys/find-keys.js";
import { isKnownPlain } from "../keys/known-values.js";
import type { Value } from "../keys/placeholder.js";
import {
  type Part,
  shapeOf,
  slotAtRisk,
  type Suggestion,
  suggestTemplate,
  tryParse,
} from "../keys/suggestion.js";
import type { FoundSchema } from "../schemas/model.js";
import type { Codebase } from "../source/codebase.js";
import { defineRule, type RuleFinding } from "./rule.js";

const UNESCAPED = "Only escape: false keeps the existing keys";

function escapingRisk(codebase: Codebase, layout: Layout, values: readonly Value[]): string | undefined {
  const slot = slotAtRisk(layout, (index) => {
    const { node, isMapped } = values[index]!;
    return !!node && !isMapped && isKnownPlain(codebase, node);
  });
  return slot && `${UNESCAPED} if ${slot.label} can hold a character such as "${slot.separator || ":"}"`;
}

function adviceToDeclare(codebase: Codebase, { template, brackets }: Suggestion, values: Value[]): string[] {
  const passed = [...brackets].map(([character, label]) => `"${character}" as ${label}`).join(" and ");
  const layout = tryParse(template, true);
  let risk: string | undefined;
  if (passed) risk = `A template cannot hold an angle bracket, so pass ${passed}`;
  else if (layout) risk = escapingRisk(codebase, layout, values);
  else risk = `${UNESCAPED}: its values have no separator between them`;
  const quoted = JSON.stringify(template);
  return risk
    ? [`Declare this key: schema(${quoted}, { escape: false })`, risk]
    : [`Declare this key: schema(${quoted})`];
}

function adviceToReuse(codebase: Codebase, { name, layout }: FoundSchema, values: Value[]): string[] {
  const risk = escapingRisk(codebase, layout, values);
  const ofOtherKind = layout.slots.find(
    ({ kind = "raw" }, index) => kind !== "raw" && kind !== values[index]!.kind,
  );
  return [
    `Build this key with ${name}, which declares ${JSON.stringify(layout.template)}`,
    ...(risk ? [risk] : []),
    ...(ofOtherKind ? [`Check that ${ofOtherKind.label} writes your values as this code does`] : []),
  ];
}

/** What the code does to the values and to the key, which no template shows. */
function stepsToKeep(codebase: Codebase, key: ts.Node, values: Value[], labels: readonly string[]): string[] {
  const passed = new Set(values.flatMap((value, index) => whatToPass(codebase, value, labels[index]!) ?? []));
  const changes = laterChanges(codebase, key).map((method) => `.${method}()`);
  return [
    passed.size > 0 && `Pass ${[...passed].join(", and ")}`,
    changes.length > 0 && `Keep the ${changes.join(" and ")} that the whole key goes through`,
    values.some(({ isMapped }) => isMapped) && "Keep what the .map() does to each part",
    dropsItems(codebase, key) && "A key from which the filter drops an item needs another schema",
  ].filter((sentence) => sentence !== false);
}

function advise(codebase: Codebase, node: ts.Node, parts: Part[], schema?: FoundSchema): RuleFinding {
  const suggestion = suggestTemplate(parts);
  if (!suggestion) return { node, message: "This key is built by hand, and no template can hold its text" };
  const values = parts.filter((part) => typeof part !== "string");
  const labels = schema?.layout.slots.map(({ label }) => label) ?? suggestion.labels;
  // A declared schema may lack the kind that the suggestion has in place of a step such as `toLowerCase`.
  const toPass = values.map(({ kind, ...value }, index) =>
    kind && labels[index]!.endsWith(`:${kind}>`) ? { ...value, kind } : value,
  );
  const sentences = [
    ...(schema ? adviceToReuse(codebase, schema, values) : adviceToDeclare(codebase, suggestion, values)),
    ...stepsToKeep(codebase, node, toPass, labels),
  ];
  return { node, message: sentences.join(". "), template: (schema?.layout ?? suggestion).template };
}

export default defineRule({
  name: "hand-written-key",
  defaultSeverity: "warning",
  description: "A key assembled by hand",
  *check(context) {
    const { codebase, schemas, otherSchemas } = context;
    const declared = new Map(
      [...schemas, ...otherSchemas].toReversed().map((schema) => [shapeOf(schema.layout), schema]),
    );
    for (const [node, parts] of findKeys(context)) {
      if (!codebase.fileOf(node).isGenerated)
        yield advise(codebase, node, parts, declared.get(shapeOf(parts)));
    }
  },
});
