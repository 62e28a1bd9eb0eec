import { ts } from "ts-morph";

/** What a node wraps, if it is parentheses, `as`, `satisfies`, `!` or `Object.freeze`. */
function operandOf(node: ts.Node): ts.Expression | undefined {
  if (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node)
  ) {
    return node.expression;
  }
  return ts.isCallExpression(node) && isGlobalMember(node.expression, "Object", "freeze")
    ? node.arguments[0]
    : undefined;
}

/** The expression inside any parentheses, type assertions and `Object.freeze`. */
export function unwrap(node: ts.Node): ts.Node {
  const operand = operandOf(node);
  return operand ? unwrap(operand) : node;
}

/** The reverse of `unwrap`: the outermost expression that has the same value. */
export function withWrappers(node: ts.Node): ts.Node {
  return !ts.isSourceFile(node) && operandOf(node.parent) === node ? withWrappers(node.parent) : node;
}

/** Whether the node is spelled `object.member`. */
export function isGlobalMember(node: ts.Node, object: string, member: string): boolean {
  return (
    ts.isPropertyAccessExpression(node) &&
    node.name.text === member &&
    ts.isIdentifier(node.expression) &&
    node.expression.text === object
  );
}

/** The name of a declaration or member, unless it is computed or a pattern. */
export function nameOf(node: ts.Node): string | undefined {
  const { name } = node as { name?: ts.Node };
  return name && textOfName(name);
}

export function textOfName(name: ts.Node): string | undefined {
  return ts.isMemberName(name) || ts.isStringLiteralLike(name) || ts.isNumericLiteral(name)
    ? name.text
    : undefined;
}

export function hasModifier(node: ts.Node, kind: ts.SyntaxKind): boolean {
  return ts.canHaveModifiers(node) && !!node.modifiers?.some((modifier) => modifier.kind === kind);
}

export function isAssignment(node: ts.Node): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken;
}

/** The module named by `require("…")` or `await import("…")`. */
export function requiredModule(node: ts.Node): string | undefined {
  const call = ts.isAwaitExpression(node) ? unwrap(node.expression) : node;
  if (!ts.isCallExpression(call)) return undefined;
  const {
    expression,
    arguments: [specifier],
  } = call;
  const loads =
    call === node
      ? ts.isIdentifier(expression) && expression.text === "require"
      : expression.kind === ts.SyntaxKind.ImportKeyword;
  return loads && specifier && ts.isStringLiteralLike(specifier) ? specifier.text : undefined;
}

/** The module that an `import` or `export` statement names. */
export function specifierOf(statement: ts.Node): ts.StringLiteral | undefined {
  let specifier: ts.Node | undefined;
  if (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)) {
    specifier = statement.moduleSpecifier;
  } else if (
    ts.isImportEqualsDeclaration(statement) &&
    ts.isExternalModuleReference(statement.moduleReference)
  ) {
    specifier = statement.moduleReference.expression;
  }
  return specifier && ts.isStringLiteral(specifier) ? specifier : undefined;
}

/** Visits every node in source order. It keeps its own stack, as a long `+` chain nests deeply. */
export function walk(root: ts.Node, visit: (node: ts.Node) => void): void {
  const pending = [root];
  const children: ts.Node[] = [];
  const collect = (child: ts.Node): void => void children.push(child);
  while (pending.length) {
    const node = pending.pop()!;
    visit(node);
    ts.forEachChild(node, collect);
    while (children.length) pending.push(children.pop()!);
  }
}

/** What a declaration is initialised with, unwrapped. With `constantOnly`, not for a `let` or a mutable field. */
export function initializerOf(node: ts.Node, constantOnly = false): ts.Node | undefined {
  if (ts.isShorthandPropertyAssignment(node)) return node.name;
  if (ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node)) {
    if (constantOnly && !isConstant(node)) return undefined;
  } else if (!ts.isPropertyAssignment(node) && !ts.isEnumMember(node)) return undefined;
  return node.initializer && unwrap(node.initializer);
}

function isConstant(node: ts.VariableDeclaration | ts.PropertyDeclaration): boolean {
  return ts.isVariableDeclaration(node)
    ? !!(ts.getCombinedNodeFlags(node) & ts.NodeFlags.Const)
    : hasModifier(node, ts.SyntaxKind.ReadonlyKeyword);
}

/** Whether a node is an identifier that reads a variable or names a type, as opposed to declaring or labelling. */
export function isReference(node: ts.Node): node is ts.Identifier {
  if (!ts.isIdentifier(node)) return false;
  const { name, propertyName } = node.parent as { name?: ts.Node; propertyName?: ts.Node };
  if (ts.isQualifiedName(node.parent)) return node.parent.left === node;
  return ts.isShorthandPropertyAssignment(node.parent) || (name !== node && propertyName !== node);
}
