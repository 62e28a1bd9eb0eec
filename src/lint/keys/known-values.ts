// What is known of a value in a key. Its form is proof. Its type is only a claim, since `any` and casts exist.
import { ts } from "ts-morph";
import type { Codebase } from "../source/codebase.js";
import { findDeclaration } from "../source/scopes.js";
import { unwrap } from "../source/syntax.js";
import { asMethodCall, isOperation } from "./syntax.js";

const { SyntaxKind: Kind, TypeFlags } = ts;

const ARITHMETIC = [
  Kind.MinusToken,
  Kind.AsteriskToken,
  Kind.SlashToken,
  Kind.PercentToken,
  Kind.AsteriskAsteriskToken,
];
const COMPARISONS = [Kind.EqualsEqualsEqualsToken, Kind.ExclamationEqualsEqualsToken];
const TEXT_FUNCTION = /^(?:String|encodeURI(?:Component)?)$/;
const TEXT_METHOD = /^(?:to(?:Lower|Upper)Case|to(?:ISO)?String|toFixed|trim|pad(?:Start|End))$/;
const NUMBER_FUNCTION = /^(?:Number|parseInt|parseFloat|Date\.now|Math\.\w+)$/;
// Escaping also changes `.` and `..`.
const PLAIN_TEXT = /^(?!\.\.?$)[\w.-]*$/;
const MAX_DEPTH = 20;

/** The one declaration of what a name refers to, through imports. */
export function soleDeclaration({ checker }: Codebase, reference: ts.Node): ts.Declaration | undefined {
  const symbol = ts.isShorthandPropertyAssignment(reference)
    ? checker.getShorthandAssignmentValueSymbol(reference)
    : checker.getSymbolAtLocation(reference);
  const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const values = target?.declarations?.filter((each) => !ts.isTypeAliasDeclaration(each));
  return values?.length === 1 ? values[0] : undefined;
}

export function isConstVariable(node: ts.Node): node is ts.VariableDeclaration {
  return ts.isVariableDeclaration(node) && !!(ts.getCombinedNodeFlags(node) & ts.NodeFlags.Const);
}

/** Whether the checker, which is slow to start, has nothing to add: the name is a global or any string. */
function isOpaque(node: ts.Node): boolean {
  if (!ts.isIdentifier(node)) return false;
  const declaration = findDeclaration(node, node.text, "value");
  if (!declaration) return true;
  return (
    ts.isParameter(declaration) && !declaration.questionToken && declaration.type?.kind === Kind.StringKeyword
  );
}

/** Whether `test` holds for each expression that the value can come from, through `const` and `?:`. */
function always(codebase: Codebase, value: ts.Node, test: (node: ts.Node) => boolean, depth = 0): boolean {
  const node = unwrap(value);
  const holds = (next: ts.Node | undefined): boolean =>
    !!next && depth < MAX_DEPTH && always(codebase, next, test, depth + 1);
  if (ts.isConditionalExpression(node)) return holds(node.whenTrue) && holds(node.whenFalse);
  if (!ts.isIdentifier(node)) return !ts.isOptionalChain(node) && test(node);
  const declaration = isOpaque(node) ? undefined : soleDeclaration(codebase, node);
  return !!declaration && isConstVariable(declaration) && holds(declaration.initializer);
}

/** Whether the node calls a function of the language, and not one of the project's with that name. */
function callsBuiltIn(codebase: Codebase, node: ts.Node, name: RegExp): boolean {
  return (
    ts.isCallExpression(node) && name.test(node.expression.getText()) && !codebase.resolve(node.expression)
  );
}

function isHexDigest(node: ts.Node): boolean {
  const call = asMethodCall(node);
  return call?.method === "digest" && /^.(?:hex|base64url).$/.test(call.args[0]?.getText() ?? "");
}

function isRandomUuid(codebase: Codebase, node: ts.Node): boolean {
  if (callsBuiltIn(codebase, node, /^crypto\.randomUUID$/)) return true;
  const callee = ts.isCallExpression(node) ? codebase.resolve(node.expression) : undefined;
  return (
    !!callee?.package && /^(?:node:)?crypto$/.test(callee.package) && callee.path.at(-1) === "randomUUID"
  );
}

/** Whether the form of an expression shows that it is a string. */
export function isProvenText(codebase: Codebase, value: ts.Node): boolean {
  return always(codebase, value, (node) => {
    if (ts.isStringLiteralLike(node) || ts.isTemplateExpression(node)) return true;
    if (isOperation(node, Kind.PlusToken)) {
      return [node.right, node.left].some((side) => ts.isStringLiteralLike(side));
    }
    if (callsBuiltIn(codebase, node, TEXT_FUNCTION) || isRandomUuid(codebase, node)) return true;
    // A project's own `trim` may return something else, and then its type says so.
    return (
      (isHexDigest(node) || TEXT_METHOD.test(asMethodCall(node)?.method ?? "")) &&
      !!(codebase.checker.getTypeAtLocation(node).flags & (TypeFlags.StringLike | TypeFlags.Any))
    );
  });
}

/** Whether the form of an expression shows that its text has nothing to escape. */
export function isProvenPlain(codebase: Codebase, value: ts.Node): boolean {
  return always(codebase, value, (node) =>
    ts.isStringLiteralLike(node)
      ? PLAIN_TEXT.test(node.text)
      : ts.isNumericLiteral(node) ||
        ts.isPrefixUnaryExpression(node) ||
        isOperation(node, ...ARITHMETIC, ...COMPARISONS) ||
        callsBuiltIn(codebase, node, NUMBER_FUNCTION) ||
        isHexDigest(node) ||
        isRandomUuid(codebase, node),
  );
}

/** The members of a value's type. None where nothing is known. */
function typesOf(codebase: Codebase, node: ts.Node): readonly ts.Type[] {
  if (isOpaque(node)) return [];
  const type = codebase.checker.getTypeAtLocation(node);
  return type.isUnion() ? type.types : [type];
}

const NULLISH = TypeFlags.Null | TypeFlags.Undefined;
const WRITTEN_PLAINLY = TypeFlags.NumberLike | TypeFlags.BigIntLike | TypeFlags.BooleanLike | NULLISH;

/** Whether an expression has nothing to escape, by its form or by its type. */
export function isKnownPlain(codebase: Codebase, value: ts.Node): boolean {
  if (isProvenPlain(codebase, value)) return true;
  const types = typesOf(codebase, unwrap(value));
  const isPlain = (type: ts.Type): boolean =>
    type.isStringLiteral() ? PLAIN_TEXT.test(type.value) : !!(type.flags & WRITTEN_PLAINLY);
  return types.length > 0 && types.every(isPlain);
}

export function isTypedAsObject(codebase: Codebase, value: ts.Node): boolean {
  return typesOf(codebase, value).some(({ flags }) => flags & (TypeFlags.Object | TypeFlags.NonPrimitive));
}

export function isTypedAsNullish(codebase: Codebase, value: ts.Node): boolean {
  return typesOf(codebase, value).some(({ flags }) => flags & NULLISH);
}
