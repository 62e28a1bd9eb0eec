import { ts } from "ts-morph";
import { nameOf } from "./syntax.js";

/** One name can stand for both a value and a type. */
export type Meaning = "value" | "type";

type Scope = Map<string, ts.Node[]>;

const scopes = new WeakMap<ts.Node, Scope>();

/** The declarations that one variable or parameter makes: itself, or the elements of its pattern. */
export function boundBy(
  node: ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement,
): ts.Node[] {
  if (ts.isIdentifier(node.name)) return [node];
  return node.name.elements.flatMap((element) => (ts.isBindingElement(element) ? boundBy(element) : []));
}

export function declaredBy(statement: ts.Statement): readonly ts.Node[] {
  if (ts.isVariableStatement(statement)) return statement.declarationList.declarations.flatMap(boundBy);
  if (!ts.isImportDeclaration(statement)) return [statement];
  const clause = statement.importClause;
  if (!clause?.namedBindings) return clause ? [clause] : [];
  const bindings = clause.namedBindings;
  return [clause, ...(ts.isNamedImports(bindings) ? bindings.elements : [bindings])];
}

function declarationsIn(node: ts.Node): readonly ts.Node[] | undefined {
  if (ts.isSourceFile(node) || ts.isBlock(node) || ts.isModuleBlock(node)) {
    return node.statements.flatMap(declaredBy);
  }
  if (ts.isCaseBlock(node)) return node.clauses.flatMap((clause) => clause.statements.flatMap(declaredBy));
  if (ts.isFunctionLike(node)) {
    const itself = ts.isFunctionExpression(node) ? [node] : [];
    return [...node.parameters.flatMap(boundBy), ...(node.typeParameters ?? []), ...itself];
  }
  if (ts.isClassLike(node) || ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) {
    return [...(node.typeParameters ?? []), ...(ts.isClassExpression(node) ? [node] : [])];
  }
  if (ts.isForStatement(node) || ts.isForOfStatement(node) || ts.isForInStatement(node)) {
    const list = node.initializer;
    return list && ts.isVariableDeclarationList(list) ? list.declarations.flatMap(boundBy) : [];
  }
  if (ts.isCatchClause(node)) return node.variableDeclaration ? boundBy(node.variableDeclaration) : [];
  return ts.isEnumDeclaration(node) ? node.members : undefined;
}

function scopeOf(node: ts.Node): Scope | undefined {
  const known = scopes.get(node);
  if (known) return known;
  const declarations = declarationsIn(node);
  if (!declarations) return undefined;
  const scope: Scope = new Map();
  scopes.set(node, scope);
  for (const declaration of declarations) {
    const name = nameOf(declaration);
    if (name !== undefined) scope.set(name, [...(scope.get(name) ?? []), declaration]);
  }
  return scope;
}

function hasMeaning(declaration: ts.Node, meaning: Meaning): boolean {
  switch (declaration.kind) {
    case ts.SyntaxKind.InterfaceDeclaration:
    case ts.SyntaxKind.TypeAliasDeclaration:
    case ts.SyntaxKind.TypeParameter:
      return meaning === "type";
    case ts.SyntaxKind.VariableDeclaration:
    case ts.SyntaxKind.BindingElement:
    case ts.SyntaxKind.Parameter:
    case ts.SyntaxKind.FunctionDeclaration:
      return meaning === "value";
    default:
      return true;
  }
}

/** The declarations of a name in the innermost scope around `from` that has any: overloads, merged interfaces. */
export function findDeclarations(from: ts.Node, name: string, meaning: Meaning): ts.Node[] {
  for (let node: ts.Node | undefined = from; node; node = node.parent) {
    const found = scopeOf(node)
      ?.get(name)
      ?.filter((declaration) => hasMeaning(declaration, meaning));
    if (found?.length) return found;
  }
  return [];
}

/** The declaration of a name. For an overloaded function, it is the one with a body. */
export function findDeclaration(from: ts.Node, name: string, meaning: Meaning): ts.Node | undefined {
  const found = findDeclarations(from, name, meaning);
  return found.find((node) => ts.isFunctionDeclaration(node) && node.body) ?? found[0];
}
