import { ts } from "ts-morph";
import { declaredBy, findDeclaration } from "./scopes.js";
import { hasModifier, initializerOf, isAssignment, isGlobalMember, nameOf, unwrap } from "./syntax.js";

export interface Exports {
  /** A declaration, an export specifier or an expression. */
  readonly named: Map<string, ts.Node>;
  /** The modules of `export * from`. */
  readonly stars: string[];
  /** What `module.exports` or `export =` is set to. */
  whole?: ts.Expression;
}

const tables = new WeakMap<ts.Node, Exports>();

function isExportsObject(node: ts.Node): boolean {
  return ts.isIdentifier(node) ? node.text === "exports" : isGlobalMember(node, "module", "exports");
}

/** `const api = module.exports`, on which the exports are then set. */
function isExportsAlias(node: ts.Node): boolean {
  const declaration = ts.isIdentifier(node) && findDeclaration(node, node.text, "value");
  const value = declaration && initializerOf(declaration);
  return !!value && isExportsObject(value);
}

function addCommonJsExport(exports: Exports, expression: ts.Expression): void {
  if (!isAssignment(expression)) return;
  const { left, right } = expression;
  if (isAssignment(unwrap(right))) addCommonJsExport(exports, unwrap(right) as ts.Expression);
  if (isExportsObject(left)) exports.whole ??= right;
  else if (
    ts.isPropertyAccessExpression(left) &&
    (isExportsObject(left.expression) || isExportsAlias(left.expression))
  ) {
    exports.named.set(left.name.text, right);
  }
}

function addExports(exports: Exports, statement: ts.Statement): void {
  if (ts.isExpressionStatement(statement)) {
    addCommonJsExport(exports, statement.expression);
  } else if (ts.isExportAssignment(statement)) {
    if (statement.isExportEquals) exports.whole = statement.expression;
    else exports.named.set("default", statement.expression);
  } else if (ts.isExportDeclaration(statement)) {
    const { exportClause: clause, moduleSpecifier: from } = statement;
    if (clause) {
      for (const element of ts.isNamedExports(clause) ? clause.elements : [clause]) {
        exports.named.set(element.name.text, element);
      }
    } else if (from && ts.isStringLiteral(from)) exports.stars.push(from.text);
  } else if (hasModifier(statement, ts.SyntaxKind.ExportKeyword)) {
    const isDefault = hasModifier(statement, ts.SyntaxKind.DefaultKeyword);
    for (const declaration of declaredBy(statement)) {
      const name = isDefault ? "default" : nameOf(declaration);
      if (name !== undefined) exports.named.set(name, declaration);
    }
  }
}

/** What a file or a namespace exports, as ES modules and CommonJS write it. */
export function exportsOf(module: ts.SourceFile | ts.ModuleBlock): Exports {
  let exports = tables.get(module);
  if (!exports) {
    exports = { named: new Map(), stars: [] };
    tables.set(module, exports);
    for (const statement of module.statements) addExports(exports, statement);
  }
  return exports;
}
