import { type Layout, overlappingPairs, parseTemplate, sharedKey } from "../../core/internal.js";
import { groupBy } from "../../support/group-by.js";
import { formatCount } from "../../support/terminal/numbers.js";
import { identityOf } from "../lock-file.js";
import { memoize } from "../memoize.js";
import { attempt } from "../schemas/library.js";
import type { FoundSchema } from "../schemas/model.js";
import { byStore, isAllowed } from "../schemas/rivals.js";
import { describePlace } from "../source/place.js";
import { defineRule, type RuleFinding } from "./rule.js";

interface Overlap {
  readonly schema: FoundSchema;
  readonly rival: FoundSchema;
  readonly example: string;
}

function* overlapsIn(store: readonly FoundSchema[]): Generator<Overlap> {
  // Schemas with the same template are searched as one. The `duplicate` rule reports them.
  const groups = groupBy(store, ({ layout }) => identityOf(layout));
  const layouts = groups.map(([schema]) => schema!.layout);
  for (const { first, second, example } of overlappingPairs(layouts)) {
    if (layouts[second]!.template === layouts[first]!.template) continue;
    for (const schema of groups[second]!) {
      const rival = groups[first]!.find((other) => !isAllowed(other, schema));
      if (rival) yield { schema, rival, example };
    }
  }
}

/** The layout with its values escaped, or `undefined` for a template that only `escape: false` allows. */
function withEscaping(layout: Layout): Layout | undefined {
  if (layout.escape) return layout;
  const codecs = new Map(layout.slots.map(({ label, codec }) => [label, codec]));
  const kinds = { find: (label: string) => codecs.get(label), describe: () => "" };
  return attempt(() => parseTemplate(layout.template, kinds, true)).value;
}

/** The overlap as seen from the schema whose `escape: false` causes it. `undefined` if escaping would not end it. */
function blameOnUnescaped(overlap: Overlap, escaped: typeof withEscaping): Overlap | undefined {
  const { schema, rival } = overlap;
  if (schema.layout.escape && rival.layout.escape) return undefined;
  const meet = (a: Layout | undefined, b: Layout | undefined): boolean =>
    !!a && !!b && sharedKey(a, b) !== undefined;
  if (meet(escaped(schema.layout), escaped(rival.layout))) return undefined;
  const isRivalsFault = schema.layout.escape || !meet(schema.layout, escaped(rival.layout));
  return isRivalsFault ? { ...overlap, schema: rival, rival: schema } : overlap;
}

function findingFor(cwd: string, { schema, rival, example }: Overlap): RuleFinding {
  const place = describePlace(cwd, rival.declaration.call);
  const message = `${schema.name} and ${rival.name} (${place}) can both build ${JSON.stringify(example)}`;
  return { node: schema.declaration.call, message, template: schema.layout.template, example };
}

export default defineRule({
  name: "overlap",
  defaultSeverity: "error",
  description: "Two schemas that can build the same key",
  *check({ schemas, cwd }) {
    const escaped = memoize(withEscaping);
    const fromUnescaped: Overlap[] = [];
    for (const store of byStore(schemas)) {
      for (const overlap of overlapsIn(store)) {
        const blamed = blameOnUnescaped(overlap, escaped);
        if (blamed) fromUnescaped.push(blamed);
        else yield findingFor(cwd, overlap);
      }
    }
    for (const [first, ...others] of groupBy(fromUnescaped, ({ schema }) => schema)) {
      const finding = findingFor(cwd, first!);
      const more = others.length
        ? `. It overlaps ${formatCount(others.length, "more schema")} in this way`
        : "";
      const message = `${finding.message}, as ${first!.schema.name} has escape: false${more}`;
      yield { ...finding, message, severity: "warning" };
    }
  },
});
