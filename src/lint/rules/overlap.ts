import { overlappingPairs } from "../../core/internal.js";
import { groupBy } from "../group-by.js";
import { identityOf } from "../lock/lock-file.js";
import { describePlace } from "../place.js";
import { byStore, isAllowed } from "../schemas/compare.js";
import type { Rule } from "./rule.js";

export const overlap: Rule = function* (context) {
  for (const store of byStore(context.schemas)) {
    // The copies of a template are searched once. Between themselves they are the business of `duplicate`.
    const groups = groupBy(store, ({ layout }) => identityOf(layout));
    const layouts = groups.map(([schema]) => schema!.layout);
    for (const { first, second, example } of overlappingPairs(layouts)) {
      const { template } = layouts[second]!;
      if (template === layouts[first]!.template) continue;
      for (const schema of groups[second]!) {
        const rival = groups[first]!.find((other) => !isAllowed(other, schema));
        if (!rival) continue;
        const place = describePlace(context, rival.declaration.call);
        const message = `${schema.name} and ${rival.name} (${place}) can both build ${JSON.stringify(example)}`;
        yield { node: schema.declaration.call, message, template, example };
      }
    }
  }
};
