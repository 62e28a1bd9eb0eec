import { ts } from "ts-morph";
import { nameOf, textOfName, unwrap } from "../source/syntax.js";

export type FunctionNode = ts.FunctionLikeDeclaration;

/** The expression inside any wrappers, `await` among them. */
export function awaited(expression: ts.Node): ts.Node {
  const node = unwrap(expression);
  return ts.isAwaitExpression(node) ? awaited(node.expression) : node;
}

export function isFunction(node: ts.Node): node is FunctionNode {
  return ts.isFunctionLike(node) && "body" in node && node.body !== undefined;
}

export function isOperation(node: ts.Node, ...operators: ts.SyntaxKind[]): node is Operation {
  return ts.isBinaryExpression(node) && operators.includes(node.operatorToken.kind);
}

// Narrower than `BinaryExpression`, so that a failed test does not rule out other operators.
type Operation = ts.BinaryExpression & { readonly matched: true };

/** The values that a conditional, `??`, `||` or `&&` chooses between. */
export function alternativesOf(node: ts.Node): ts.Expression[] | undefined {
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (isOperation(node, ts.SyntaxKind.AmpersandAmpersandToken)) return [node.right];
  if (isOperation(node, ts.SyntaxKind.QuestionQuestionToken, ts.SyntaxKind.BarBarToken)) {
    return [node.left, node.right];
  }
  return undefined;
}

/** The name of a declaration, or the last name in `a`, `a.b` or `a["b"]`. */
export function lastName(node: ts.Node): string | undefined {
  if (ts.isQualifiedName(node)) return node.right.text;
  if (ts.isElementAccessExpression(node)) {
    return ts.isStringLiteral(node.argumentExpression) ? node.argumentExpression.text : undefined;
  }
  return textOfName(node) ?? nameOf(node);
}

/** `getRedisURL` and `GET_REDIS_URL` both give `get`, `redis`, `url`. */
export function wordsOf(name: string): string[] {
  return name
    .replace(/([\p{Ll}\d])(\p{Lu})|(\p{Lu})(?=\p{Lu}\p{Ll}{2})/gu, "$1$3_$2")
    .toLowerCase()
    .split(/[^\p{ID_Continue}]|_/u)
    .filter(Boolean);
}

export interface MethodCall {
  readonly receiver: ts.Expression;
  readonly method: string;
  readonly args: readonly ts.Expression[];
}

export function asMethodCall(node: ts.Node): MethodCall | undefined {
  if (!ts.isCallExpression(node)) return undefined;
  const callee = unwrap(node.expression);
  return ts.isPropertyAccessExpression(callee)
    ? { receiver: callee.expression, method: callee.name.text, args: node.arguments }
    : undefined;
}

const returned = new WeakMap<FunctionNode, ts.Expression[]>();

export function returnedBy(fn: FunctionNode): readonly ts.Expression[] {
  const known = returned.get(fn);
  if (known) return known;
  const values: ts.Expression[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isReturnStatement(node) && node.expression) values.push(node.expression);
    else if (!ts.isExpression(node) && !ts.isFunctionLike(node)) ts.forEachChild(node, visit);
  };
  if (fn.body && ts.isBlock(fn.body)) visit(fn.body);
  else if (fn.body) values.push(fn.body);
  returned.set(fn, values);
  return values;
}

/** The parameters that a call fills, which TypeScript's `this` is not among. */
export function parametersOf(fn: ts.SignatureDeclaration): ts.ParameterDeclaration[] {
  return fn.parameters.filter((parameter) => nameOf(parameter) !== "this");
}

export function argumentsFor(
  parameter: ts.ParameterDeclaration,
  args: readonly ts.Expression[] = [],
): readonly ts.Expression[] {
  const index = parametersOf(parameter.parent).indexOf(parameter);
  return args.slice(index, parameter.dotDotDotToken ? undefined : index + 1);
}

export function argumentsOf(call: ts.CallExpression | ts.NewExpression): readonly ts.Expression[] {
  return call.arguments ?? [];
}

interface Iteration {
  readonly list: ts.Expression;
  readonly callback: ts.Node;
  /** Whether the result holds what the callback returns. */
  readonly maps: boolean;
}

const ITERATES = /^(?:map|flatMap|then|(?:for)?[eE]ach|filter|find|some|every)(?:Series|Limit)?$/;

/** `list.map(callback)`, `async.each(list, callback)` and the like, where the callback gets each item. */
export function iterationOf(node: ts.Node): Iteration | undefined {
  const call = asMethodCall(node);
  if (!call?.args[0] || !ITERATES.test(call.method)) return undefined;
  const maps = /map|then/i.test(call.method);
  const callback = call.args.find(isFunction) ?? call.args[0];
  return { list: callback === call.args[0] ? call.receiver : call.args[0], callback, maps };
}

/** The name that an expression is spelled with: that of a variable, a property, or a function that is called. */
export function spelledName(expression: ts.Node): string | undefined {
  const node = awaited(expression);
  return ts.isCallExpression(node) ? spelledName(node.expression) : lastName(node);
}

export function isBuiltInMethod(name: string): boolean {
  return [String, Array, Promise, Date, RegExp].some(({ prototype }) => name in prototype);
}

export function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
