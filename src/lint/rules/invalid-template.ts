import { defineRule } from "./rule.js";

export default defineRule({
  name: "invalid-template",
  defaultSeverity: "error",
  description: "A template that the run time would refuse",
  *check({ declarations, keyspaces }) {
    for (const { error, call, templateNode } of declarations) {
      if (!error) continue;
      const node = (error.code === "invalid_option" && call.arguments[1]) || templateNode;
      yield { node, message: error.message, template: error.template };
    }
    for (const { error, call } of keyspaces) {
      if (error) yield { node: call.arguments[1] ?? call, message: error.message };
    }
  },
});
