import { ts } from "ts-morph";
import { placeAt } from "../place.js";
import type { Rule } from "./rule.js";

export const syntaxError: Rule = function* ({ codebase }) {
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
};
