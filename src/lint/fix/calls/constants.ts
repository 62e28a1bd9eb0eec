// A constant becomes part of a template only if nothing can give it another value. Any other stays a value.
import { ts } from "ts-morph";
import { isConstVariable, soleDeclaration } from "../../keys/known-values.js";
import { isOperation } from "../../keys/syntax.js";
import { memoize } from "../../memoize.js";
import type { Codebase } from "../../source/codebase.js";
import { foldConstant } from "../../source/constants.js";
import {
  hasModifier,
  initializerOf,
  isAssignment,
  nameOf,
  unwrap,
  walk,
  withWrappers,
} from "../../source/syntax.js";

const { SyntaxKind: Kind } = ts;

function isWritten(access: ts.Node): boolean {
  const target = withWrappers(access);
  const { parent } = target;
  if (ts.isBinaryExpression(parent)) {
    const { kind } = parent.operatorToken;
    return parent.left === target && kind >= Kind.FirstAssignment && kind <= Kind.LastAssignment;
  }
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent)) {
    return parent.operator === Kind.PlusPlusToken || parent.operator === Kind.MinusMinusToken;
  }
  // `({ prefix: this.prefix } = options)`
  const pattern = ts.isObjectLiteralElementLike(parent) ? parent.parent : parent;
  const isPattern = ts.isObjectLiteralExpression(pattern) || ts.isArrayLiteralExpression(pattern);
  return ts.isDeleteExpression(parent) || (isPattern && isWritten(pattern));
}

/** Whether an object literal is frozen, `as const`, inside one that is, or a CommonJS module's exports. */
function isSealed(object: ts.Node): boolean {
  const { parent } = object;
  if (ts.isAssertionExpression(parent) && ts.isConstTypeReference(parent.type)) return true;
  if (unwrap(parent) === unwrap(object)) return ts.isCallExpression(parent) || isSealed(parent);
  if (ts.isPropertyAssignment(parent)) return isSealed(parent.parent);
  return isAssignment(parent) && parent.left.getText() === "module.exports";
}

/** Whether a mention of an object's variable gives no one the chance to change it. */
function isHarmless(mention: ts.Node): boolean {
  const { parent } = mention;
  if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) {
    return parent.expression === mention ? !isWritten(parent) : isHarmless(parent);
  }
  if (ts.isImportOrExportSpecifier(parent) || ts.isBindingElement(parent)) return !parent.propertyName;
  if (ts.isShorthandPropertyAssignment(parent)) return isSealed(parent.parent);
  return ts.isVariableDeclaration(parent) ? parent.name === mention : ts.isTypeQueryNode(parent);
}

export class Constants {
  readonly #codebase: Codebase;
  readonly #isFixed = memoize((declaration: ts.Node) => this.#neverChanges(declaration));
  readonly #mentionsOf = memoize((name: string) => this.#findMentions(name));

  constructor(codebase: Codebase) {
    this.#codebase = codebase;
  }

  /** The value of an expression that is certain to be the same on every run. */
  valueOf(node: ts.Node): string | number | boolean | undefined {
    const value = foldConstant(this.#codebase, node) ?? this.#fieldText(node);
    return value !== undefined && this.#isCertain(node) ? value : undefined;
  }

  /** A `var`, a `let` or a field that is not `readonly` may still never be assigned. */
  #fieldText(node: ts.Node): string | undefined {
    const field = this.#codebase.resolve(node)?.node;
    const initializer = field && initializerOf(field);
    return initializer && this.#codebase.constantString(initializer);
  }

  #isCertain(expression: ts.Node | undefined): boolean {
    const node = expression && unwrap(expression);
    if (!node) return false;
    if (ts.isLiteralExpression(node)) return true;
    if (ts.isTemplateExpression(node))
      return node.templateSpans.every((span) => this.#isCertain(span.expression));
    if (isOperation(node, Kind.PlusToken)) return this.#isCertain(node.left) && this.#isCertain(node.right);
    if (ts.isPropertyAccessExpression(node) ? !this.#isOwner(node.expression) : !ts.isIdentifier(node)) {
      return false;
    }
    const declaration = soleDeclaration(this.#codebase, node);
    return !!declaration && this.#isFixed(declaration);
  }

  /** `other.prefix` has the type of a class or an object literal, but need not be that very object. */
  #isOwner(expression: ts.Node): boolean {
    const node = unwrap(expression);
    if (ts.isPropertyAccessExpression(node)) return this.#isOwner(node.expression);
    if (!ts.isIdentifier(node)) return node.kind === Kind.ThisKeyword;
    const owner = this.#codebase.resolve(node)?.node;
    return !!owner && !ts.isParameter(owner) && (!ts.isVariableDeclaration(owner) || isConstVariable(owner));
  }

  #neverChanges(declaration: ts.Node): boolean {
    if (isConstVariable(declaration)) return this.#isCertain(declaration.initializer);
    if (ts.isVariableDeclaration(declaration)) {
      const isAssigned = this.#mentionsOf(nameOf(declaration) ?? "").some(
        (mention) => isWritten(mention) && mention.getSourceFile() === declaration.getSourceFile(),
      );
      return (
        ts.isSourceFile(declaration.parent.parent.parent) &&
        !isAssigned &&
        this.#isCertain(declaration.initializer)
      );
    }
    if (ts.isEnumMember(declaration)) return this.#isCertain(declaration.initializer);
    if (this.#isAssignedElsewhere(declaration)) return false;
    if (ts.isPropertyDeclaration(declaration)) {
      const isInjected =
        ts.getDecorators(declaration) || /assign\(\s*this\b/.test(declaration.parent.getText());
      return !isInjected && this.#isCertain(declaration.initializer);
    }
    if (ts.isShorthandPropertyAssignment(declaration)) {
      const variable = soleDeclaration(this.#codebase, declaration);
      return !!variable && this.#isKept(declaration.parent) && this.#isFixed(variable);
    }
    if (ts.isPropertyAssignment(declaration)) {
      return this.#isKept(declaration.parent) && this.#isCertain(declaration.initializer);
    }
    // `exports.PREFIX = "cart"`
    const assignment = isAssignment(declaration) ? declaration : declaration.parent;
    return (
      isAssignment(assignment) &&
      ts.isSourceFile(assignment.parent.parent) &&
      this.#isCertain(assignment.right)
    );
  }

  #isKept(object: ts.Node): boolean {
    if (isSealed(object)) return true;
    const variable = withWrappers(object).parent;
    return isConstVariable(variable) && this.#mentionsOf(nameOf(variable) ?? "").every(isHarmless);
  }

  /** Whether anything may assign a property, or override it in a subclass. */
  #isAssignedElsewhere(property: ts.Node): boolean {
    const name = nameOf(ts.isBinaryExpression(property) ? property.left : property) ?? "";
    const isPrivate = name.startsWith("#") || hasModifier(property, Kind.PrivateKeyword);
    return this.#mentionsOf(name).some(({ parent }) => {
      if (parent === property || parent.parent === property) return false;
      if (ts.isClassElement(parent) || ts.isParameter(parent)) {
        const canOverride = ts.isPropertyDeclaration(property) && !isPrivate;
        return canOverride && !!ts.findAncestor(parent, ts.isClassLike)?.heritageClauses;
      }
      if (!isWritten(parent) || (isPrivate && parent.getSourceFile() !== property.getSourceFile()))
        return false;
      const target = soleDeclaration(this.#codebase, parent);
      return !target || target === property || !ts.isPropertyDeclaration(target);
    });
  }

  #findMentions(name: string): ts.Node[] {
    const mentions: ts.Node[] = [];
    for (const file of [...this.#codebase.files, ...this.#codebase.otherFiles]) {
      if (!name || !file.text.includes(name)) continue;
      walk(file.ast, (node) => {
        const isIndex = ts.isStringLiteralLike(node) && ts.isElementAccessExpression(node.parent);
        if ((isIndex || ts.isMemberName(node)) && (node as ts.Identifier).text === name) mentions.push(node);
      });
    }
    return mentions;
  }
}
