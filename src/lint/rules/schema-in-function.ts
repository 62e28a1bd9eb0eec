import { ts } from "ts-morph";
import type { Codebase } from "../source/codebase.js";
import { foldConstant } from "../source/constants.js";
import { findDeclaration } from "../source/scopes.js";
import { hasModifier, isReference, walk, withWrappers } from "../source/syntax.js";
import { defineRule } from "./rule.js";

function runsRepeatedly(node: ts.Node): boolean {
  if (ts.isPropertyDeclaration(node)) return !hasModifier(node, ts.SyntaxKind.StaticKeyword);
  if (!ts.isFunctionLike(node)) return false;
  const whole = withWrappers(node);
  return !(ts.isCallExpression(whole.parent) && whole.parent.expression === whole);
}

/** `cached ??= …` and `cached ||= …` */
function runsOnce(node: ts.Node): boolean {
  const operator = ts.isBinaryExpression(node) && node.operatorToken.kind;
  return (
    operator === ts.SyntaxKind.QuestionQuestionEqualsToken || operator === ts.SyntaxKind.BarBarEqualsToken
  );
}

/** Whether the call uses something that exists only inside a function, so that it cannot be moved out. */
function needsItsPlace(codebase: Codebase, call: ts.CallExpression): boolean {
  let needs = false;
  walk(call, (node) => {
    if (node.kind === ts.SyntaxKind.ThisKeyword) needs = true;
    if (!isReference(node) || foldConstant(codebase, node) !== undefined || codebase.resolve(node)?.package)
      return;
    const declaration = findDeclaration(
      node,
      node.text,
      ts.isTypeReferenceNode(node.parent) ? "type" : "value",
    );
    if (!declaration || ts.findAncestor(declaration, (ancestor) => ancestor === call)) return;
    needs ||=
      ts.isTypeParameterDeclaration(declaration) || !!ts.findAncestor(declaration.parent, ts.isFunctionLike);
  });
  return needs;
}

export default defineRule({
  name: "schema-in-function",
  defaultSeverity: "warning",
  description: "A constant schema declared again on every call",
  *check({ codebase, declarations }) {
    for (const { call, layout } of declarations) {
      const boundary = ts.findAncestor(call, (node) => runsOnce(node) || runsRepeatedly(node));
      if (!layout || !boundary || runsOnce(boundary)) continue;
      if (needsItsPlace(codebase, call) || codebase.fileOf(call).isGenerated) continue;
      const { template } = layout;
      const message = `${JSON.stringify(template)} is declared again on every call: move it to the top of the module`;
      yield { node: call, message, template };
    }
  },
});
