// A constant becomes part of a template only if nothing can give it another value. Any other stays a value.
import { ts } from "ts-morph";
import { isConstVariable, soleDeclaration } from "../../keys/known-values.js";
import { isOperation } from "../../keys/syntax.js";
import { memoize } from "../../memoize.js";
import type { Codebase } from "../../source/codebase.js";
import { foldConstant } from "../../source/constants.js";
import { hasModifier, initializerOf, isAssignment, nameOf, unwrap } from "../../source/syntax.js";
import { isWritten, Mutations } from "./mutation.js";

const { SyntaxKind: Kind } = ts;

export class Constants {
  readonly #codebase: Codebase;
  readonly #isFixed = memoize((declaration: ts.Node) => this.#neverChanges(declaration));
  readonly #mutations: Mutations;

  constructor(codebase: Codebase) {
    this.#codebase = codebase;
    this.#mutations = new Mutations(codebase);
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
      const isAssigned = this.#mutations
        .mentionsOf(nameOf(declaration) ?? "")
        .some((mention) => isWritten(mention) && mention.getSourceFile() === declaration.getSourceFile());
      return (
        ts.isSourceFile(declaration.parent.parent.parent) &&
        !isAssigned &&
        this.#isCertain(declaration.initializer)
      );
    }
    if (ts.isEnumMember(declaration)) return this.#isCertain(declaration.initializer);
    if (this.#isAssignedElsewhere(declaration)) return false;
    if (ts.isPropertyDeclaration(declaration)) {
      return this.#mutations.keepsField(declaration) && this.#isCertain(declaration.initializer);
    }
    if (ts.isShorthandPropertyAssignment(declaration)) {
      const variable = soleDeclaration(this.#codebase, declaration);
      return !!variable && this.#mutations.keepsObject(declaration.parent) && this.#isFixed(variable);
    }
    if (ts.isPropertyAssignment(declaration)) {
      return this.#mutations.keepsObject(declaration.parent) && this.#isCertain(declaration.initializer);
    }
    // `exports.PREFIX = "cart"`
    const assignment = isAssignment(declaration) ? declaration : declaration.parent;
    return (
      isAssignment(assignment) &&
      ts.isSourceFile(assignment.parent.parent) &&
      /^(?:module\.)?exports\.[\w$]+$/.test(assignment.left.getText()) &&
      this.#mutations.keepsExports(assignment.parent.parent) &&
      this.#isCertain(assignment.right)
    );
  }

  /** Whether anything may assign a property, or override it in a subclass. */
  #isAssignedElsewhere(property: ts.Node): boolean {
    const name = nameOf(ts.isBinaryExpression(property) ? property.left : property) ?? "";
    const isPrivate = name.startsWith("#") || hasModifier(property, Kind.PrivateKeyword);
    return this.#mutations.mentionsOf(name).some(({ parent }) => {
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
}
