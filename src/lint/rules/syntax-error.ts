import { ts } from "ts-morph";
import { placeAt } from "../source/place.js";
import { defineRule } from "./rule.js";

export default defineRule({
  name: "syntax-error",
  defaultSeverity: "warning",
  description: "A file that could not be parsed",
  *check({ codebase, declarations }) {
    for (const file of codebase.files) {
      // The errors after the first mostly follow from it.
      const [first] = file.syntaxErrors;
      if (!first) continue;
      const cause = ts.flattenDiagnosticMessageText(first.messageText, " ");
      yield {
        place: placeAt(file.ast, first.start),
        message: `This file may be linted only in part: ${cause}`,
      };
    }
    // Bytes that are not UTF-8 decode to U+FFFD, which would pass into the keys unnoticed.
    for (const { layout, templateNode } of declarations) {
      if (!layout?.template.includes("\ufffd")) continue;
      yield {
        node: templateNode,
        message: "This template has text that is not UTF-8: save the file as UTF-8",
      };
    }
  },
});
