import { ts } from "ts-morph";
import { UsageError } from "../../support/usage-error.js";
import type { Codebase, Target } from "../source/codebase.js";
import { isAssignment, unwrap } from "../source/syntax.js";

/** What an object is, as far as its declarations or its type tell. */
export interface Origin {
  /** A class, an interface, an object literal or a function; or something of another package. */
  readonly target?: Target;
  /** The names that the object and its type go by, nearest first. */
  readonly names: readonly string[];
}

const INSTALLED = /.*\/node_modules\/(?:@types\/)?((?:@[^/]+\/)?[^/]+)\//;
const VIEW_OF_ARGUMENT = /^(?:Readonly|Partial|Required|Pick|Omit)$/;
const MAX_RELATED_TYPES = 20;

const withoutChecker = new WeakSet<Codebase>();

/**
 * The checker throws on very deep code, and on a file that only a `require` in TypeScript leads to. The rule
 * then goes on with what syntax tells.
 */
function ask<Answer>(codebase: Codebase, question: (checker: ts.TypeChecker) => Answer[]): Answer[] {
  if (withoutChecker.has(codebase)) return [];
  let checker: ts.TypeChecker | undefined;
  try {
    checker = codebase.checker;
    return question(checker);
  } catch (error) {
    if (error instanceof UsageError) throw error;
    if (!checker) withoutChecker.add(codebase);
    return [];
  }
}

function targetOf(declaration: ts.Node): Target {
  const installed = INSTALLED.exec(declaration.getSourceFile().fileName)?.[1];
  if (installed) return { package: installed, path: [] };
  // JavaScript declares a member by assigning it.
  const assignment = [declaration, declaration.parent as ts.Node | undefined].find(
    (node) => node && isAssignment(node) && ts.isExpression(declaration) && node.right !== declaration,
  );
  return { node: assignment && isAssignment(assignment) ? unwrap(assignment.right) : declaration };
}

/** Where the checker says that a property is declared. */
export function declarationsOfMember(codebase: Codebase, access: ts.PropertyAccessExpression): Target[] {
  // In JavaScript the checker works long to answer `any`, and following the values tells more.
  const isUntyped = access.flags & ts.NodeFlags.JavaScriptFile;
  if (isUntyped && access.expression.kind !== ts.SyntaxKind.ThisKeyword) return [];
  return ask(codebase, (checker) => checker.getSymbolAtLocation(access.name)?.declarations ?? [])
    .filter((declaration) => !ts.isIndexSignatureDeclaration(declaration))
    .map(targetOf)
    .filter(({ node }) => node?.kind !== ts.SyntaxKind.NullKeyword);
}

function typesBehind(checker: ts.TypeChecker, type: ts.Type): readonly ts.Type[] {
  if (type.isUnionOrIntersection()) return type.types;
  if (VIEW_OF_ARGUMENT.test(type.aliasSymbol?.name ?? "")) return type.aliasTypeArguments?.slice(0, 1) ?? [];
  if (type.isTypeParameter()) return [checker.getBaseConstraintOfType(type) ?? type];
  const declared = (type as Partial<ts.TypeReference>).target ?? type;
  return declared.isClassOrInterface() ? checker.getBaseTypes(declared) : [];
}

/** An origin for the type of an expression, for each member of its union, and for each of its bases. */
export function originsByType(codebase: Codebase, expression: ts.Node): Origin[] {
  return ask(codebase, (checker) => {
    const types = new Set([checker.getTypeAtLocation(expression)]);
    for (const type of types) {
      if (types.size < MAX_RELATED_TYPES) for (const other of typesBehind(checker, type)) types.add(other);
    }
    return [...types].flatMap((type) => {
      const symbols = [type.aliasSymbol, type.getSymbol()].filter((symbol) => symbol !== undefined);
      const declaration = symbols.at(-1)?.declarations?.[0];
      const names = symbols.map(({ name }) => name);
      return names.length > 0 ? [{ names, ...(declaration && { target: targetOf(declaration) }) }] : [];
    });
  });
}
