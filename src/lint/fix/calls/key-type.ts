// `build` returns a string that is branded with its template. Where the compiler infers a type from a key,
// as in `let key = …`, the brand would refuse the next string, so the call is cast to the type that the key had.
import { ts } from "ts-morph";
import { commandNamed } from "../../keys/commands.js";
import { isConstVariable } from "../../keys/known-values.js";
import { alternativesOf, asMethodCall, isFunction, isOperation } from "../../keys/syntax.js";
import type { Codebase } from "../../source/codebase.js";
import { hasModifier, isAssignment, isReference, unwrap, walk } from "../../source/syntax.js";
import { refuse } from "../refusal.js";

const MAX_STEPS = 10;

/** Whether the type of an argument can become a type argument of the call. */
function isInferredFrom({ checker }: Codebase, call: ts.CallExpression, argument: ts.Node): boolean {
  const signature = checker.getResolvedSignature(call)?.declaration;
  // The package is not installed. A command or a logger is known to take any string.
  if (!signature || ts.isJSDocSignature(signature)) {
    const method = asMethodCall(call)?.method ?? "";
    return !commandNamed(method) && !/^(?:log|debug|info|warn|error)$/.test(method);
  }
  const index = Math.min(call.arguments.indexOf(argument as ts.Expression), signature.parameters.length - 1);
  const words = new Set(signature.parameters[index]?.type?.getText().split(/[^\w$]+/));
  return !!signature.typeParameters?.some(({ name }) => words.has(name.text));
}

function referencesTo({ name, parent }: ts.VariableDeclaration): ts.Node[] {
  const references: ts.Node[] = [];
  walk(parent.parent.parent, (node) => {
    if (isReference(node) && node.text === name.getText()) references.push(node);
  });
  return references;
}

/** Whether the brand ends before any type is inferred from it. `isNested` is for a key in a list or an object. */
function isAbsorbed(codebase: Codebase, node: ts.Node, isNested: boolean, steps = 0): boolean {
  const { parent } = node;
  const passesOn = (next: ts.Node, nested = isNested): boolean =>
    steps < MAX_STEPS && isAbsorbed(codebase, next, nested, steps + 1);

  if (ts.isAssertionExpression(parent)) return parent.type.kind === ts.SyntaxKind.StringKeyword;
  if (unwrap(parent) === unwrap(node) || ts.isSpreadElement(parent)) return passesOn(parent);
  if (alternativesOf(parent)) return passesOn(parent);
  if (ts.isTemplateSpan(parent) || isOperation(parent, ts.SyntaxKind.PlusToken)) return true;
  if (ts.isPropertyAccessExpression(parent)) return !isNested;
  if (ts.isCallExpression(parent)) return !isInferredFrom(codebase, parent, node);
  if (ts.isArrayLiteralExpression(parent)) return passesOn(parent, true);
  if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent)) {
    return passesOn(parent.parent, true);
  }
  if (isAssignment(parent)) {
    const target = codebase.resolve(parent.left)?.node;
    return !!target && ts.hasOnlyExpressionInitializer(target) && "type" in target && !!target.type;
  }
  if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) {
    const fn = ts.findAncestor(parent, isFunction);
    return !!fn && (!!fn.type || (asMethodCall(fn.parent)?.method === "map" && passesOn(fn.parent, true)));
  }
  if (!ts.isVariableDeclaration(parent) && !ts.isPropertyDeclaration(parent)) return false;
  if (parent.type) return true;
  if (!isConstVariable(parent) || !ts.isIdentifier(parent.name)) return false;
  return (
    !hasModifier(parent.parent.parent, ts.SyntaxKind.ExportKeyword) &&
    referencesTo(parent).every((reference) => passesOn(reference))
  );
}

/** The `as const` that is written on the key itself, which a call cannot have. */
export function constAssertionOn(key: ts.Node): ts.Node | undefined {
  const { parent } = key;
  if (ts.isParenthesizedExpression(parent)) return constAssertionOn(parent);
  return ts.isAssertionExpression(parent) && ts.isConstTypeReference(parent.type) ? parent : undefined;
}

/** The type to cast the `build` call to, if it needs one. */
export function castFor(codebase: Codebase, key: ts.Node): string | undefined {
  const { checker } = codebase;
  const type = checker.getTypeAtLocation(key);
  const expected = checker.getContextualType(key as ts.Expression);
  const takesAnyString = !expected || checker.isTypeAssignableTo(checker.getStringType(), expected);
  const isPattern = !!(type.flags & (ts.TypeFlags.TemplateLiteral | ts.TypeFlags.Union));
  if (!isPattern && !(type.isStringLiteral() && (!takesAnyString || constAssertionOn(key)))) {
    return isAbsorbed(codebase, key, false) ? undefined : "string";
  }
  // Such as `user:${string}`. Any other type in it may be one that this checker sees wrongly, or cannot name.
  const isPlain = (member: ts.Type): boolean =>
    member.isStringLiteral() ||
    !!(member as ts.TemplateLiteralType).types?.every(
      ({ flags }) => flags & (ts.TypeFlags.String | ts.TypeFlags.Number),
    );
  const members = type.isUnion() ? type.types : [type];
  const written = members
    .map((member) => checker.typeToString(member, undefined, ts.TypeFormatFlags.NoTruncation))
    .join(" | ");
  // This checker takes every indexed value for one that may be undefined, and the project's may not.
  if (!members.every(isPlain) || written.includes("undefined")) refuse("its type is narrower than string");
  return written;
}
