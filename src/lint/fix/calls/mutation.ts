// Whether the project can change an object without naming the property, as `Object.assign(config, local)` does.
import { ts } from "ts-morph";
import { isOperation } from "../../keys/syntax.js";
import { memoize } from "../../memoize.js";
import type { Codebase } from "../../source/codebase.js";
import {
  hasModifier,
  isAssignment,
  isGlobalMember,
  isReference,
  nameOf,
  requiredModule,
  specifierOf,
  textOfName,
  walk,
  withWrappers,
} from "../../source/syntax.js";

const { SyntaxKind: Kind } = ts;

/** The properties that lead from a value to the object in question. None if it is that object. */
type Path = readonly string[];

const FILLS_ITSELF = /\b(?:assign\w*|merge\w*|extend|defaults\w*)\(\s*this\b|\bthis\s*\[/;
const SHALLOW_READER = /^(?:Object\.(?:keys|values|entries)|JSON\.stringify)$/;
const MAX_DEPTH = 20;

export function isWritten(access: ts.Node): boolean {
  const target = withWrappers(access);
  const { parent } = target;
  if (ts.isBinaryExpression(parent)) {
    const { kind } = parent.operatorToken;
    return parent.left === target && kind >= Kind.FirstAssignment && kind <= Kind.LastAssignment;
  }
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent)) {
    return parent.operator === Kind.PlusPlusToken || parent.operator === Kind.MinusMinusToken;
  }
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === target;
  // `({ prefix: this.prefix } = options)`
  const pattern = ts.isObjectLiteralElementLike(parent) ? parent.parent : parent;
  const isPattern = ts.isObjectLiteralExpression(pattern) || ts.isArrayLiteralExpression(pattern);
  return ts.isDeleteExpression(parent) || (isPattern && isWritten(pattern));
}

/** Whether an object literal is frozen, or is at any depth in one that is `as const`. */
function isSealed(object: ts.Node, isNested = false): boolean {
  const { parent } = object;
  if (ts.isAssertionExpression(parent) && ts.isConstTypeReference(parent.type)) return true;
  if (withWrappers(object) !== object) {
    return (ts.isCallExpression(parent) && !isNested) || isSealed(parent, isNested);
  }
  return ts.isPropertyAssignment(parent) && isSealed(parent.parent, true);
}

function isExportsObject(node: ts.Node): boolean {
  return isGlobalMember(node, "module", "exports") || (isReference(node) && node.text === "exports");
}

export class Mutations {
  readonly #codebase: Codebase;
  /** The targets of the assignments that put an object where it is, and so are no change to it. */
  readonly #origins = new Set<ts.Node>();
  readonly #following = new Set<ts.Node>();

  constructor(codebase: Codebase) {
    this.#codebase = codebase;
  }

  /** Every identifier, property name and string index with this text. */
  readonly mentionsOf = memoize((name: string): ts.Node[] => {
    const mentions: ts.Node[] = [];
    for (const file of [...this.#codebase.files, ...this.#codebase.otherFiles]) {
      if (!name || !file.text.includes(name)) continue;
      walk(file.ast, (node) => {
        const isIndex = ts.isStringLiteralLike(node) && ts.isElementAccessExpression(node.parent);
        if ((isIndex || ts.isMemberName(node)) && (node as ts.Identifier).text === name) mentions.push(node);
      });
    }
    return mentions;
  });

  /** The `require` calls, `import` calls and statements that load a module. */
  readonly #loadersOf = memoize((module: ts.SourceFile): ts.Node[] =>
    [...this.#codebase.files, ...this.#codebase.otherFiles].flatMap(({ ast, calls }) =>
      [...ast.statements, ...calls].filter((node) => {
        const specifier = specifierIn(node);
        return specifier !== undefined && this.#codebase.resolveModule(specifier, ast)?.node === module;
      }),
    ),
  );

  keepsObject(object: ts.Node): boolean {
    return isSealed(object) || (!FILLS_ITSELF.test(object.getText()) && this.#isOnlyRead(object, []));
  }

  keepsExports(module: ts.SourceFile, path: Path = []): boolean {
    return this.#follow(module, () => {
      const own = this.mentionsOf("exports")
        .filter((mention) => mention.getSourceFile() === module)
        .map((mention) => (isReference(mention) ? mention : mention.parent))
        .filter((node) => isExportsObject(node) && !this.#origins.has(node));
      return (
        own.every((node) => this.#isOnlyRead(node, path)) &&
        this.#loadersOf(module).every((loader) => this.#loadsToRead(loader, path))
      );
    });
  }

  /** Whoever holds an instance can set a public field that is not `readonly`, and instances are not followed. */
  keepsField(field: ts.PropertyDeclaration): boolean {
    if (ts.getDecorators(field)) return false;
    if (ts.isPrivateIdentifier(field.name)) return true;
    const { Readonly, NonPublicAccessibilityModifier, Static } = ts.ModifierFlags;
    const isGuarded =
      ts.getCombinedModifierFlags(field) & (Readonly | NonPublicAccessibilityModifier | Static);
    return !!isGuarded && this.#keepsFields(field.parent);
  }

  #keepsFields(owner: ts.Node): boolean {
    const subclasses = this.mentionsOf(nameOf(owner) ?? "")
      .filter(({ parent }) => ts.isExpressionWithTypeArguments(parent))
      .flatMap((mention) => ts.findAncestor(mention, ts.isClassLike) ?? []);
    return (
      !FILLS_ITSELF.test(owner.getText()) &&
      this.#follow(owner, () => subclasses.every((each) => this.#keepsFields(each)))
    );
  }

  /** A cycle proves nothing. */
  #follow(node: ts.Node, check: () => boolean): boolean {
    if (this.#following.has(node) || this.#following.size > MAX_DEPTH) return false;
    this.#following.add(node);
    const result = check();
    this.#following.delete(node);
    return result;
  }

  #loadsToRead(loader: ts.Node, path: Path): boolean {
    if (ts.isCallExpression(loader)) return !!requiredModule(loader) && this.#isOnlyRead(loader, path);
    if (ts.isImportEqualsDeclaration(loader)) return this.#keepsBinding(loader.name, path);
    return ts.isImportDeclaration(loader) && this.#keepsImport(loader, path, path);
  }

  /** `path` starts at the module, and `defaultPath` at what a default import gets. */
  #keepsImport({ importClause }: ts.ImportDeclaration, path: Path, defaultPath: Path): boolean {
    const { name, namedBindings: list } = importClause ?? {};
    if (name && !this.#keepsBinding(name, defaultPath)) return false;
    if (!list) return true;
    return ts.isNamedImports(list)
      ? this.#keepsElements(list.elements, path)
      : this.#keepsBinding(list.name, path);
  }

  #keepsElements(
    elements: readonly (ts.BindingElement | ts.ImportSpecifier)[],
    [first, ...rest]: Path,
  ): boolean {
    if (first === undefined) return true;
    return elements.every((element) => {
      const name = textOfName(element.propertyName ?? element.name);
      if (name === undefined || (ts.isBindingElement(element) && element.dotDotDotToken)) return false;
      return name !== first || this.#keepsBinding(element.name, rest);
    });
  }

  /** A variable is followed by its name: through its file or, if it is exported, through the project. */
  #keepsBinding(name: ts.BindingName, path: Path): boolean {
    if (!ts.isIdentifier(name))
      return ts.isObjectBindingPattern(name) && this.#keepsElements(name.elements, path);
    const everywhere = this.mentionsOf(name.text);
    const own = everywhere.filter((mention) => mention.getSourceFile() === name.getSourceFile());
    const statement = ts.findAncestor(name, ts.isVariableStatement);
    const isExported =
      (!!statement && hasModifier(statement, Kind.ExportKeyword)) ||
      own.some(({ parent }) => ts.isExportSpecifier(parent));
    return this.#follow(name, () =>
      (isExported ? everywhere : own).every((mention) => {
        const { parent } = mention;
        if (isReference(mention)) return this.#isOnlyRead(mention, path);
        if (!isExported) return true;
        if (ts.isImportOrExportSpecifier(parent) || ts.isBindingElement(parent)) return !parent.propertyName;
        const isMember = ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent);
        return !isMember || this.#isOnlyRead(parent, path);
      }),
    );
  }

  /** Whether a use of a value leaves the object as it is. An assignment to a named property is not looked for. */
  #isOnlyRead(value: ts.Node, path: Path): boolean {
    const node = withWrappers(value);
    const { parent } = node;
    if (isWritten(node)) return this.#origins.has(node);
    if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) {
      const name = propertyIn(parent);
      if (path.length === 0) return name !== undefined || !isWritten(parent);
      return (name !== undefined && name !== path[0]) || this.#isOnlyRead(parent, path.slice(1));
    }
    if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent)) {
      const name = nameOf(parent);
      return name !== undefined && this.#isOnlyRead(parent.parent, [name, ...path]);
    }
    if (ts.isVariableDeclaration(parent)) return this.#keepsBinding(parent.name, path);
    if (ts.isExportAssignment(parent)) return !parent.isExportEquals && this.#keepsDefault(parent, path);
    if (isAssignment(parent)) return this.#keepsExported(parent, path);
    if (ts.isCallExpression(parent))
      return path.length === 0 && SHALLOW_READER.test(parent.expression.getText());
    if (ts.isSpreadAssignment(parent) || isOperation(parent, Kind.InKeyword)) return path.length === 0;
    return ts.isTypeQueryNode(parent) || ts.isQualifiedName(parent) || ts.isExpressionStatement(parent);
  }

  #keepsDefault(statement: ts.ExportAssignment, path: Path): boolean {
    return this.#loadersOf(statement.getSourceFile()).every(
      (loader) => ts.isImportDeclaration(loader) && this.#keepsImport(loader, ["default", ...path], path),
    );
  }

  /** For `module.exports = value` and `exports.name = value`. */
  #keepsExported({ left, parent }: ts.BinaryExpression, path: Path): boolean {
    if (!ts.isExpressionStatement(parent)) return false;
    const module = left.getSourceFile();
    this.#origins.add(left);
    let result = false;
    if (isGlobalMember(left, "module", "exports")) result = this.keepsExports(module, path);
    else if (ts.isPropertyAccessExpression(left) && isExportsObject(left.expression)) {
      result = this.keepsExports(module, [left.name.text, ...path]);
    }
    this.#origins.delete(left);
    return result;
  }
}

function propertyIn(access: ts.PropertyAccessExpression | ts.ElementAccessExpression): string | undefined {
  if (ts.isPropertyAccessExpression(access)) return access.name.text;
  return ts.isStringLiteralLike(access.argumentExpression) ? access.argumentExpression.text : undefined;
}

function specifierIn(node: ts.Node): string | undefined {
  if (!ts.isCallExpression(node)) return specifierOf(node)?.text;
  return requiredModule(node.expression.kind === Kind.ImportKeyword ? node.parent : node);
}
