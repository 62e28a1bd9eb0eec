import { defineRule } from "./rule.js";

const ENDS_IN_WORD = /[\p{L}\p{M}\p{N}]$/u;

export default defineRule({
  name: "glued-placeholder",
  defaultSeverity: "warning",
  description: "A placeholder directly after a letter or digit",
  *check({ declarations }) {
    for (const { layout, templateNode } of declarations) {
      if (!layout) continue;
      const { head, slots, template } = layout;
      for (const [index, { label }] of slots.entries()) {
        if (!ENDS_IN_WORD.test(slots[index - 1]?.after ?? head)) continue;
        const message = `${label} directly follows a letter or digit: put a separator such as : before it`;
        yield { node: templateNode, message, template };
      }
    }
  },
});
