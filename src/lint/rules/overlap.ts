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

const MAX_LISTED = 2;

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

/** The schemas whose `escape: false` causes an overlap. None if escaping would not end it. */
function causesOf({ schema, rival }: Overlap, escaped: typeof withEscaping): FoundSchema[] {
  const meet = (a: Layout | undefined, b: Layout | undefined): boolean =>
    !!a && !!b && sharedKey(a, b) !== undefined;
  const unescaped = [schema, rival].filter(({ layout }) => !layout.escape);
  if (unescaped.length === 0 || meet(escaped(schema.layout), escaped(rival.layout))) return [];
  const alone = unescaped.filter(
    (each) => !meet(escaped(each.layout), (each === schema ? rival : schema).layout),
  );
  return alone.length > 0 ? alone : unescaped;
}

/** Groups overlaps under few schemas: each goes to the one of its `suspects` that is suspected most often. */
function gather(
  overlaps: readonly Overlap[],
  suspects: (overlap: Overlap) => readonly FoundSchema[],
): Map<FoundSchema, Overlap[]> {
  const counts = new Map<FoundSchema, number>();
  for (const schema of overlaps.flatMap(suspects)) counts.set(schema, (counts.get(schema) ?? 0) + 1);
  const chosen = memoize(
    (overlap: Overlap) => suspects(overlap).toSorted((a, b) => counts.get(b)! - counts.get(a)!)[0]!,
  );
  return new Map(groupBy(overlaps, chosen).map((group) => [chosen(group[0]!), group]));
}

function findingFor(
  cwd: string,
  schema: FoundSchema,
  [first, ...others]: readonly Overlap[],
  cause = "",
): RuleFinding {
  const { example } = first!;
  const rival = first!.schema === schema ? first!.rival : first!.schema;
  const place = describePlace(cwd, rival.declaration.call);
  const more =
    others.length > 0 ? `. It overlaps ${formatCount(others.length, "more schema")} in this way` : "";
  const message = `${schema.name} and ${rival.name} (${place}) can both build ${JSON.stringify(example)}${cause}${more}`;
  return { node: schema.declaration.call, message, template: schema.layout.template, example };
}

export default defineRule({
  name: "overlap",
  defaultSeverity: "error",
  description: "Two schemas that can build the same key",
  *check({ schemas, cwd }) {
    const escaped = memoize(withEscaping);
    const causes = memoize((overlap: Overlap) => causesOf(overlap, escaped));
    const overlaps = byStore(schemas).flatMap((store) => [...overlapsIn(store)]);

    // An adopted key such as `<type>:<id>` overlaps most others, escaped or not, and that is one problem.
    const inherent = overlaps.filter((each) => causes(each).length === 0);
    const listed = new Set(inherent);
    for (const [schema, group] of gather(inherent, (each) => [each.schema, each.rival])) {
      if (schema.layout.escape || group.length <= MAX_LISTED) continue;
      for (const overlap of group) listed.delete(overlap);
      yield findingFor(cwd, schema, group);
    }
    for (const overlap of listed) yield findingFor(cwd, overlap.schema, [overlap]);

    const caused = overlaps.filter((each) => causes(each).length > 0);
    for (const [schema, group] of gather(caused, causes)) {
      yield {
        ...findingFor(cwd, schema, group, `, as ${schema.name} has escape: false`),
        severity: "warning",
      };
    }
  },
});
