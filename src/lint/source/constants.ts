import { ts } from "ts-morph";
import { MAX_LENGTH } from "../../core/internal.js";
import type { Codebase } from "./codebase.js";
import { initializerOf, unwrap } from "./syntax.js";

type Constant = string | number | boolean;

const MAX_FOLD_DEPTH = 200;

type Folder = (codebase: Codebase, expression: ts.Node) => Constant | undefined;

/** The value of an expression made of literals, constants, enum members, templates and `+`. */
export const foldConstant = createFolder(() => undefined);

/** `fallback` is asked about each part that syntax alone cannot fold. */
export function createFolder(fallback: Folder): Folder {
  const folded = new WeakMap<ts.Node, Constant | undefined>();
  return function fold(codebase: Codebase, expression: ts.Node, depth = 0): Constant | undefined {
    const node = unwrap(expression);
    if (ts.isStringLiteralLike(node)) return node.text;
    if (ts.isNumericLiteral(node)) return Number(node.text);
    if (node.kind === ts.SyntaxKind.TrueKeyword) return true;
    if (node.kind === ts.SyntaxKind.FalseKeyword) return false;
    if (folded.has(node) || depth > MAX_FOLD_DEPTH) return folded.get(node);

    // Marked first, so that a constant defined by itself is unknown.
    folded.set(node, undefined);
    const value =
      compute(codebase, node, (part) => fold(codebase, part, depth + 1)) ?? fallback(codebase, node);
    // Constants that double one another would otherwise fill the memory.
    if (typeof value !== "string" || value.length <= 2 * MAX_LENGTH) folded.set(node, value);
    return folded.get(node);
  };
}

function compute(
  codebase: Codebase,
  node: ts.Node,
  fold: (part: ts.Node) => Constant | undefined,
): Constant | undefined {
  if (ts.isTemplateExpression(node)) {
    let text = node.head.text;
    for (const { expression, literal } of node.templateSpans) {
      const value = fold(expression);
      if (value === undefined) return undefined;
      text += `${value}${literal.text}`;
    }
    return text;
  }
  if (ts.isBinaryExpression(node)) {
    if (node.operatorToken.kind !== ts.SyntaxKind.PlusToken) return undefined;
    const right = fold(node.right);
    const left = right === undefined ? right : fold(node.left);
    if (left === undefined) return undefined;
    return typeof left === "string" || typeof right === "string"
      ? `${left}${right}`
      : Number(left) + Number(right);
  }
  const declaration = codebase.resolve(node)?.node;
  const value = declaration && (initializerOf(declaration, true) ?? declaration);
  return value && value !== node && ts.isExpression(value) ? fold(value) : undefined;
}
