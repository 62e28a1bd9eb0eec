// What someone who moves a key into a schema has to keep, so that the key keeps its bytes.
import { ts } from "ts-morph";
import type { Codebase } from "../source/codebase.js";
import { initializerOf, unwrap, walk, withWrappers } from "../source/syntax.js";
import { isTypedAsNullish, isTypedAsObject } from "./known-values.js";
import type { Value } from "./placeholder.js";
import { asMethodCall, isFunction, isOperation, lastName } from "./syntax.js";

const CHANGES_TEXT =
  /^(?:to(?:Locale)?(?:Lower|Upper)Case|trim\w*|replace(?:All)?|slice|substr\w*|normalize)$/;
const MAX_QUOTED_LENGTH = 80;
const MAX_STEPS = 4;

const isReference = (node: ts.Node): boolean =>
  ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);

/** The value as text, where a schema would write it in another way or refuse it. */
function converted(codebase: Codebase, node: ts.Node): string | undefined {
  if (!isTypedAsObject(codebase, node) && !isTypedAsNullish(codebase, node)) return undefined;
  const { parent } = withWrappers(node);
  if (ts.isArrayLiteralExpression(parent)) return `[${node.getText()}].join()`;
  const isSummed = isOperation(parent, ts.SyntaxKind.PlusToken) && isReference(node);
  return isSummed ? `"" + ${node.getText()}` : `String(${node.getText()})`;
}

/** Such as `email.trim() as <email>`, where the placeholder's name does not tell what to pass. */
export function whatToPass(codebase: Codebase, { node, kind }: Value, label: string): string | undefined {
  if (!node || kind || ts.isSpreadElement(node)) return undefined;
  const source = converted(codebase, node) ?? (isReference(unwrap(node)) ? undefined : node.getText());
  if (source === undefined) return undefined;
  const isShort = source.length <= MAX_QUOTED_LENGTH && !source.includes("\n");
  return `${isShort ? source : "the whole expression"} as ${label}`;
}

/** The places in its own file where the value of an expression turns up next. */
function usesOf(codebase: Codebase, expression: ts.Node): ts.Node[] {
  const { parent } = expression;
  if (ts.isReturnStatement(parent) || isFunction(parent)) {
    const fn = ts.findAncestor(parent, isFunction);
    const name = fn && (lastName(fn) ?? lastName(fn.parent));
    return codebase
      .fileOf(expression)
      .calls.filter((call) => lastName(call.expression) === name && codebase.valueOf(call.expression) === fn);
  }
  const uses: ts.Node[] = [];
  if (!ts.isVariableDeclaration(parent)) return uses;
  const name = lastName(parent);
  walk(parent.parent.parent.parent, (node) => {
    if (ts.isIdentifier(node) && node.text === name && codebase.resolve(node)?.node === parent) {
      if (node !== parent.name) uses.push(node);
    }
  });
  return uses;
}

/** The methods that change a key's text after it is assembled, such as `toLowerCase`. */
export function laterChanges(codebase: Codebase, key: ts.Node, steps = 0): string[] {
  const whole = withWrappers(key);
  const next = whole.parent.parent as ts.Node | undefined;
  const call = next && asMethodCall(next);
  if (call?.receiver === whole) {
    return CHANGES_TEXT.test(call.method) ? [call.method, ...laterChanges(codebase, next!, steps)] : [];
  }
  if (steps === MAX_STEPS) return [];
  return [...new Set(usesOf(codebase, whole).flatMap((use) => laterChanges(codebase, use, steps + 1)))];
}

/** Whether the key is a list that is filtered before it is joined, so that some keys have fewer parts. */
export function dropsItems(codebase: Codebase, key: ts.Node): boolean {
  const list = asMethodCall(key)?.receiver;
  const declaration = list && codebase.resolve(list)?.node;
  return !!declaration && asMethodCall(initializerOf(declaration) ?? declaration)?.method === "filter";
}
