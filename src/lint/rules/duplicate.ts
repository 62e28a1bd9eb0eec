import { groupBy } from "../../support/group-by.js";
import { byStore, isAllowed } from "../schemas/rivals.js";
import { describePlace } from "../source/place.js";
import { defineRule } from "./rule.js";

export default defineRule({
  name: "duplicate",
  defaultSeverity: "error",
  description: "One template declared twice",
  *check(context) {
    const groups = byStore(context.schemas).flatMap((store) =>
      groupBy(store, ({ layout }) => layout.template),
    );
    for (const group of groups) {
      for (const schema of group) {
        const first = group.find((other) => other === schema || !isAllowed(other, schema))!;
        if (first === schema) continue;
        const { template } = schema.layout;
        const place = describePlace(context.cwd, first.declaration.call);
        const message = `${schema.name} and ${first.name} (${place}) both declare ${JSON.stringify(template)}`;
        yield { node: schema.declaration.call, message, template };
      }
    }
  },
});
