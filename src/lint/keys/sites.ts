import { ts } from "ts-morph";
import type { CodeFile } from "../source/code-file.js";
import { nameOf, walk } from "../source/syntax.js";
import { append, isOperation } from "./syntax.js";

export type Invocation = ts.CallExpression | ts.NewExpression;

/** `owner.name = value` */
export interface MemberAssignment {
  readonly owner: ts.Expression;
  readonly value: ts.Expression;
}

/** What one walk of the project finds. Names are resolved later, and only those that are asked about. */
export interface Sites {
  /** The calls that have an argument. */
  readonly invocations: readonly Invocation[];
  readonly assignments: ReadonlyMap<string, readonly MemberAssignment[]>;
  /** Members of classes and of object literals, functions, and variables. */
  readonly declarations: ReadonlyMap<string, readonly ts.Node[]>;
}

const { EqualsToken, QuestionQuestionEqualsToken, BarBarEqualsToken } = ts.SyntaxKind;

function isDeclaration(node: ts.Node): boolean {
  if (ts.isParameter(node)) return ts.isParameterPropertyDeclaration(node, node.parent);
  return (
    ts.isVariableDeclaration(node) ||
    ts.isFunctionDeclaration(node) ||
    ts.isClassElement(node) ||
    ts.isObjectLiteralElementLike(node)
  );
}

export function collectSites(files: Iterable<CodeFile>): Sites {
  const invocations: Invocation[] = [];
  const assignments = new Map<string, MemberAssignment[]>();
  const declarations = new Map<string, ts.Node[]>();
  const visit = (node: ts.Node): void => {
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) {
      if (node.arguments?.length) invocations.push(node);
    } else if (isOperation(node, EqualsToken, QuestionQuestionEqualsToken, BarBarEqualsToken)) {
      const { left, right } = node;
      if (ts.isPropertyAccessExpression(left)) {
        append(assignments, left.name.text, { owner: left.expression, value: right });
      }
    } else if (isDeclaration(node)) append(declarations, nameOf(node) ?? "", node);
  };
  for (const file of files) walk(file.ast, visit);
  return { invocations, assignments, declarations };
}
