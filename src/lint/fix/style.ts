import { ts } from "ts-morph";
import { unicodeEscape } from "../../support/terminal/printable.js";
import type { CodeFile } from "../source/code-file.js";
import { walk } from "../source/syntax.js";

/** How a file is written, so that what is added to it looks the same. */
export interface Style {
  readonly isTypeScript: boolean;
  readonly quote: string;
  readonly semicolon: string;
  readonly lineEnd: string;
  readonly indent: string;
}

export const isTypeScript = (path: string): boolean => /\.[cm]?tsx?$/.test(path);

export function styleOf({ path, text, ast }: CodeFile): Style {
  let singleQuoteLead = 0;
  let semicolonLead = 0;
  walk(ast, (node) => {
    if (ts.isStringLiteral(node) && !ts.isJsxAttribute(node.parent)) {
      singleQuoteLead += text[node.end - 1] === "'" ? 1 : -1;
    } else if (
      ts.isVariableStatement(node) ||
      ts.isExpressionStatement(node) ||
      ts.isImportDeclaration(node)
    ) {
      semicolonLead += text[node.end - 1] === ";" ? 1 : -1;
    }
  });
  return {
    isTypeScript: isTypeScript(path),
    quote: singleQuoteLead > 0 ? "'" : '"',
    semicolon: semicolonLead < 0 ? "" : ";",
    lineEnd: /\r\n|\r|\n/.exec(text)?.[0] ?? "\n",
    indent: /^(?:\t| {2,4})(?=\w)/m.exec(text)?.[0] ?? "  ",
  };
}

/** A string literal with this value, on one line and with no character that a reader cannot see. */
export function quoted(text: string, { quote }: Style): string {
  const escaped = text
    .replaceAll("\\", "\\\\")
    .replaceAll(quote, `\\${quote}`)
    .replace(/[\p{Cc}\p{Bidi_Control}\u200b\u2028\u2029\ufeff]/gu, unicodeEscape);
  return quote + escaped + quote;
}
