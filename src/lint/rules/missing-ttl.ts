import type { Rule } from "./rule.js";

export const missingTtl: Rule = function* ({ codebase, schemas }) {
  for (const {
    name,
    ttlMs,
    layout,
    declaration: { call },
  } of schemas) {
    if (ttlMs !== null || codebase.fileOf(call).isGenerated) continue;
    yield {
      node: call,
      message: `${name} has no TTL: add one, as in { ttl: "1h" }`,
      template: layout.template,
    };
  }
};
