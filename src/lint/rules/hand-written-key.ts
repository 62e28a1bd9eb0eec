import { findKeys } from "../keys/find-keys.js";
import { literalsOf, type Suggestion, suggestTemplate } from "../keys/suggestion.js";
import type { FoundSchema } from "../schemas/model.js";
import { defineRule } from "./rule.js";

/** A schema covers a key that has the same literal text around its values. */
function indexByLiterals(schemas: readonly FoundSchema[]): Map<string, FoundSchema> {
  return new Map(
    schemas.toReversed().map((schema) => {
      const { head, slots } = schema.layout;
      return [JSON.stringify([head, ...slots.map(({ after }) => after)]), schema];
    }),
  );
}

function adviceToDeclare({ template, unescapedBecause, caveat }: Suggestion): string {
  const options = unescapedBecause ? ", { escape: false }" : "";
  const advice = `Declare this key: schema(${JSON.stringify(template)}${options})`;
  if (unescapedBecause) return `${advice}. Only escape: false keeps the existing keys: ${unescapedBecause}`;
  return caveat ? `${advice}. ${caveat}` : advice;
}

function adviceToReuse({ name, layout }: FoundSchema, { unescapedBecause }: Suggestion): string {
  const advice = `Build this key with ${name}, which declares ${JSON.stringify(layout.template)}`;
  return unescapedBecause && layout.escape
    ? `${advice}. Only escape: false keeps the existing keys: ${unescapedBecause}`
    : advice;
}

export default defineRule({
  name: "hand-written-key",
  defaultSeverity: "warning",
  description: "A key assembled by hand",
  *check(context) {
    const { codebase, schemas, otherSchemas } = context;
    const declared = indexByLiterals([...schemas, ...otherSchemas]);
    for (const [node, parts] of findKeys(context)) {
      if (codebase.fileOf(node).isGenerated) continue;
      const suggestion = suggestTemplate(parts);
      const schema = declared.get(JSON.stringify(literalsOf(parts)));
      if (!suggestion)
        yield { node, message: "This key is built by hand, and no template can hold its text" };
      else if (schema)
        yield { node, message: adviceToReuse(schema, suggestion), template: schema.layout.template };
      else yield { node, message: adviceToDeclare(suggestion), template: suggestion.template };
    }
  },
});
