import type { Rule } from "./rule.js";

export const invalidTemplate: Rule = function* ({ declarations, keyspaces }) {
  for (const { error, call, templateNode } of declarations) {
    if (!error) continue;
    const node = (error.code === "invalid_option" && call.arguments[1]) || templateNode;
    yield { node, message: error.message, template: error.template };
  }
  for (const { error, call } of keyspaces) {
    if (error) yield { node: call.arguments[1] ?? call, message: error.message };
  }
};
