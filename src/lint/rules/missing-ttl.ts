import { defineRule } from "./rule.js";

export default defineRule({
  name: "missing-ttl",
  defaultSeverity: "off",
  description: "A schema with no TTL",
  *check({ codebase, schemas }) {
    for (const { name, ttlMs, layout, declaration } of schemas) {
      const { call } = declaration;
      if (ttlMs !== null || codebase.fileOf(call).isGenerated) continue;
      yield {
        node: call,
        message: `${name} has no TTL: add one, as in { ttl: "1h" }`,
        template: layout.template,
      };
    }
  },
});
