import { groupBy } from "../group-by.js";
import { describePlace } from "../place.js";
import { byStore, isAllowed } from "../schemas/compare.js";
import type { Rule } from "./rule.js";

export const duplicate: Rule = function* (context) {
  const groups = byStore(context.schemas).flatMap((store) => groupBy(store, ({ layout }) => layout.template));
  for (const group of groups) {
    for (const schema of group) {
      const first = group.find((other) => other === schema || !isAllowed(other, schema))!;
      if (first === schema) continue;
      const { template } = schema.layout;
      const place = describePlace(context, first.declaration.call);
      const message = `${schema.name} and ${first.name} (${place}) both declare ${JSON.stringify(template)}`;
      yield { node: schema.declaration.call, message, template };
    }
  }
};
