import { handedOn } from "../schemas/handed-on.js";
import { unreadablePart } from "../schemas/omissions.js";
import { defineRule } from "./rule.js";

export default defineRule({
  name: "unreadable-schema",
  defaultSeverity: "warning",
  description: "A schema whose keys cannot be known without running it",
  *check({ codebase, declarations }) {
    yield* handedOn(codebase);
    for (const declaration of declarations) {
      const finding = unreadablePart(declaration);
      if (finding) yield finding;
    }
  },
});
