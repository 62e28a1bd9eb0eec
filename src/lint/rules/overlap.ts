import { overlappingPairs } from "../../core/internal.js";
import { groupBy } from "../../support/group-by.js";
import { identityOf } from "../lock-file.js";
import { byStore, isAllowed } from "../schemas/rivals.js";
import { describePlace } from "../source/place.js";
import { defineRule } from "./rule.js";

export default defineRule({
  name: "overlap",
  defaultSeverity: "error",
  description: "Two schemas that can build the same key",
  *check(context) {
    for (const store of byStore(context.schemas)) {
      // Schemas with the same template are searched as one. The `duplicate` rule reports them.
      const groups = groupBy(store, ({ layout }) => identityOf(layout));
      const layouts = groups.map(([schema]) => schema!.layout);
      for (const { first, second, example } of overlappingPairs(layouts)) {
        const { template } = layouts[second]!;
        if (template === layouts[first]!.template) continue;
        for (const schema of groups[second]!) {
          const rival = groups[first]!.find((other) => !isAllowed(other, schema));
          if (!rival) continue;
          const place = describePlace(context.cwd, rival.declaration.call);
          const message = `${schema.name} and ${rival.name} (${place}) can both build ${JSON.stringify(example)}`;
          yield { node: schema.declaration.call, message, template, example };
        }
      }
    }
  },
});
