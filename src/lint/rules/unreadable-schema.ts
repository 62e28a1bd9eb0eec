import { unreadablePart } from "../schemas/omissions.js";
import { defineRule } from "./rule.js";

export default defineRule({
  name: "unreadable-schema",
  defaultSeverity: "warning",
  description: "A schema whose keys cannot be known without running it",
  *check({ declarations }) {
    for (const declaration of declarations) {
      const finding = unreadablePart(declaration);
      if (finding) yield finding;
    }
  },
});
