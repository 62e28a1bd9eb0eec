import { ts } from "ts-morph";
import { CodeFile } from "./code-file.js";
import { foldConstant } from "./constants.js";
import { exportsOf } from "./exports.js";
import { createProgram, type ModuleLocator } from "./program.js";
import { findDeclaration, type Meaning } from "./scopes.js";
import {
  hasModifier,
  initializerOf,
  isAssignment,
  nameOf,
  requiredModule,
  textOfName,
  unwrap,
} from "./syntax.js";

/** Something of another package. `path` is `[]` for the module itself, `["default"]`, `["Redis", "fromEnv"]`… */
export interface External {
  readonly package: string;
  readonly path: readonly string[];
  readonly node?: undefined;
}

/** A declaration, a whole module (its `SourceFile`), or an expression that refers to nothing further. */
interface Local {
  readonly node: ts.Node;
  readonly package?: undefined;
}

export type Target = Local | External;

// Chains of aliases are short, and a cyclic one must end.
const MAX_ALIAS_DEPTH = 100;

/** The project's source, and what its names refer to. Only `checker` goes beyond syntax. */
export class Codebase {
  /** The files to lint. */
  readonly files: readonly CodeFile[];
  /** The rest of the project, when only part of it is linted. */
  readonly otherFiles: readonly CodeFile[];
  readonly #byPath = new Map<string, CodeFile>();
  readonly #locate: ModuleLocator;
  readonly #resolved = {
    value: new Map<ts.Node, Target | undefined>(),
    type: new Map<ts.Node, Target | undefined>(),
  };
  #depth = 0;
  #checker: ts.TypeChecker | undefined;

  constructor(paths: readonly string[], otherPaths: readonly string[], locate: ModuleLocator) {
    this.files = paths.map((path) => this.fileAt(path));
    this.otherFiles = otherPaths.map((path) => this.fileAt(path));
    this.#locate = locate;
  }

  /**
   * The compiler's checker, for the nodes of these files. Starting it binds the whole project, so ask it
   * only what syntax cannot tell. A type from a package that is not installed is `any`.
   */
  get checker(): ts.TypeChecker {
    return (this.#checker ??= createProgram(
      [...this.files, ...this.otherFiles],
      (path) => this.fileAt(path),
      this.#locate,
    ).getTypeChecker());
  }

  fileAt(path: string): CodeFile {
    // The compiler writes the names of files with forward slashes.
    const key = path.replaceAll("\\", "/");
    let file = this.#byPath.get(key);
    if (!file) {
      file = new CodeFile(path);
      this.#byPath.set(key, file);
    }
    return file;
  }

  fileOf(node: ts.Node): CodeFile {
    return this.fileAt(node.getSourceFile().fileName);
  }

  /**
   * What an identifier, a property access or a type's name stands for, through imports, destructuring
   * and aliases (`const a = b.c`). Any other expression stands for itself. `undefined` is unknown.
   */
  resolve(node: ts.Node, meaning: Meaning = "value"): Target | undefined {
    const resolved = this.#resolved[meaning];
    if (resolved.has(node)) return resolved.get(node);
    resolved.set(node, undefined);
    const target = this.#bounded(() => this.#follow(unwrap(node), meaning));
    resolved.set(node, target);
    return target;
  }

  /** The expression, function or class that a reference stands for: `resolve`, then its initializer. */
  valueOf(node: ts.Node): ts.Node | undefined {
    const declaration = this.resolve(node)?.node;
    return declaration && (initializerOf(declaration) ?? declaration);
  }

  /** The text of an expression that is the same on every run. */
  constantString(node: ts.Node): string | undefined {
    const value = foldConstant(this, node);
    return typeof value === "string" ? value : undefined;
  }

  /** The module that a specifier names in the file of `from`. */
  resolveModule(specifier: string, from: ts.Node): Target | undefined {
    const path = this.#locate(specifier, this.fileOf(from).path);
    if (path !== undefined) return { node: this.fileAt(path).ast };
    return specifier.startsWith(".") ? undefined : { package: specifier, path: [] };
  }

  /** A member of a module, namespace, enum, object literal, class or instance of a class. */
  member(owner: Target | undefined, name: string, meaning: Meaning = "value"): Target | undefined {
    if (!owner?.node) return owner && { package: owner.package, path: [...owner.path, name] };
    const node = initializerOf(owner.node) ?? owner.node;
    return this.#bounded(() => {
      if (ts.isSourceFile(node)) return this.#exported(node, name, meaning, new Set());
      if (ts.isModuleDeclaration(node) && node.body && ts.isModuleBlock(node.body)) {
        return this.#exported(node.body, name, meaning, new Set());
      }
      if (ts.isObjectLiteralExpression(node)) return this.#property(node, name);
      if (ts.isClassLike(node)) return this.#classMember(node, name, true);
      if (ts.isNewExpression(node)) return this.#classMember(this.valueOf(node.expression), name, false);
      const member = ts.isEnumDeclaration(node) && node.members.find((member) => nameOf(member) === name);
      return member ? { node: member } : undefined;
    });
  }

  /** The name of a member, computed from constants if need be. */
  memberName(member: ts.Node): string | undefined {
    const { name } = member as { name?: ts.Node };
    return name && ts.isComputedPropertyName(name) ? this.constantString(name.expression) : nameOf(member);
  }

  #bounded(step: () => Target | undefined): Target | undefined {
    if (this.#depth >= MAX_ALIAS_DEPTH) return undefined;
    this.#depth++;
    const target = step();
    this.#depth--;
    return target;
  }

  #follow(node: ts.Node, meaning: Meaning): Target | undefined {
    if (ts.isIdentifier(node)) {
      const declaration = findDeclaration(node, node.text, meaning);
      return declaration && this.resolve(declaration, meaning);
    }
    if (ts.isQualifiedName(node))
      return this.member(this.resolve(node.left, meaning), node.right.text, meaning);
    if (ts.isPropertyAccessExpression(node)) return this.#access(node.expression, node.name.text, meaning);
    if (ts.isElementAccessExpression(node)) {
      const name = this.constantString(node.argumentExpression);
      return name === undefined ? undefined : this.#access(node.expression, name, meaning);
    }
    if (ts.isBindingElement(node)) return this.#destructured(node) ?? { node };
    // Compilers write a call of an import as `(0, library.schema)(…)`.
    const isSequence = ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.CommaToken;
    if (isSequence || isAssignment(node)) return this.resolve(node.right);
    const required = requiredModule(node);
    if (required !== undefined) return this.#required(required, node);
    return this.#followImport(node, meaning);
  }

  #followImport(node: ts.Node, meaning: Meaning): Target | undefined {
    const moduleOf = ({ moduleSpecifier: from }: { moduleSpecifier?: ts.Expression }): Target | undefined =>
      from && ts.isStringLiteral(from) ? this.resolveModule(from.text, node) : undefined;

    if (ts.isImportClause(node)) return this.member(moduleOf(node.parent), "default", meaning);
    if (ts.isNamespaceImport(node)) return moduleOf(node.parent.parent);
    if (ts.isNamespaceExport(node)) return moduleOf(node.parent);
    if (ts.isImportSpecifier(node)) {
      return this.member(moduleOf(node.parent.parent.parent), (node.propertyName ?? node.name).text, meaning);
    }
    if (ts.isExportSpecifier(node)) {
      const original = node.propertyName ?? node.name;
      const statement = node.parent.parent;
      return statement.moduleSpecifier
        ? this.member(moduleOf(statement), original.text, meaning)
        : this.resolve(original, meaning);
    }
    if (ts.isImportEqualsDeclaration(node)) {
      const reference = node.moduleReference;
      if (!ts.isExternalModuleReference(reference)) return this.resolve(reference, meaning);
      return ts.isStringLiteral(reference.expression)
        ? this.#required(reference.expression.text, node)
        : undefined;
    }
    return this.#followAlias(node);
  }

  #followAlias(node: ts.Node): Target {
    const value = initializerOf(node);
    if (!value) return { node };
    const isReference =
      ts.isIdentifier(value) || ts.isPropertyAccessExpression(value) || ts.isElementAccessExpression(value);
    if (!isReference && requiredModule(value) === undefined) return { node };
    const target = this.resolve(value);
    // A variable that can be assigned again is an alias only of a module: `var lib = require("lib")`.
    const isStable = initializerOf(node, true) || !target?.node || ts.isSourceFile(target.node);
    return isStable && target ? target : { node };
  }

  #required(specifier: string, from: ts.Node): Target | undefined {
    const module = this.resolveModule(specifier, from);
    if (!module?.node) return module;
    const { whole, named } = exportsOf(module.node as ts.SourceFile);
    return whole && !named.size ? this.resolve(whole) : module;
  }

  #access(object: ts.Node, name: string, meaning: Meaning): Target | undefined {
    if (unwrap(object).kind !== ts.SyntaxKind.ThisKeyword)
      return this.member(this.resolve(object), name, meaning);
    const holder = ts.findAncestor(
      object,
      (node) => ts.isClassElement(node) || (ts.isFunctionLike(node) && !ts.isArrowFunction(node)),
    );
    if (!holder) return undefined;
    const owner = ts.isPropertyAssignment(holder.parent) ? holder.parent.parent : holder.parent;
    return ts.isObjectLiteralExpression(owner)
      ? this.#property(owner, name)
      : this.#classMember(owner, name, hasModifier(holder, ts.SyntaxKind.StaticKeyword));
  }

  #destructured(element: ts.BindingElement): Target | undefined {
    const name = textOfName(element.propertyName ?? element.name);
    if (name === undefined || element.dotDotDotToken || !ts.isObjectBindingPattern(element.parent))
      return undefined;
    const holder = element.parent.parent;
    if (ts.isBindingElement(holder)) return this.member(this.#destructured(holder), name);
    return ts.isVariableDeclaration(holder) && holder.initializer
      ? this.#access(holder.initializer, name, "value")
      : undefined;
  }

  #exported(
    module: ts.SourceFile | ts.ModuleBlock,
    name: string,
    meaning: Meaning,
    seen: Set<ts.Node>,
  ): Target | undefined {
    if (seen.has(module)) return undefined;
    seen.add(module);
    const { named, stars, whole } = exportsOf(module);
    const own = named.get(name);
    if (own) {
      const isDeclaration =
        name !== "default" &&
        !ts.isExpression(own) &&
        !ts.isExportSpecifier(own) &&
        !ts.isNamespaceExport(own);
      const declaration = isDeclaration ? findDeclaration(module, name, meaning) : own;
      return declaration && this.resolve(declaration, meaning);
    }
    if (whole)
      return name === "default" ? this.resolve(whole) : this.member(this.resolve(whole), name, meaning);
    if (name === "default") return undefined;

    // Whether another package has the name cannot be seen, so the project's own modules go first.
    let external: Target | undefined;
    for (const specifier of stars) {
      const source = this.resolveModule(specifier, module);
      const found = source?.node
        ? this.#exported(source.node as ts.SourceFile, name, meaning, seen)
        : this.member(source, name);
      if (found?.node) return found;
      if (!external || found?.package === "keyschema") external = found;
    }
    return external;
  }

  #property(object: ts.ObjectLiteralExpression, name: string): Target | undefined {
    for (const property of object.properties.toReversed()) {
      if (ts.isSpreadAssignment(property)) {
        const source = this.resolve(property.expression);
        const found = this.member(source, name);
        const value = source?.node && (initializerOf(source.node) ?? source.node);
        // A spread that cannot be read may hold the name.
        if (found || !value || !(ts.isObjectLiteralExpression(value) || ts.isSourceFile(value))) return found;
      } else if (this.memberName(property) === name) return this.resolve(property);
    }
    return undefined;
  }

  #classMember(owner: ts.Node | undefined, name: string, isStatic: boolean): Target | undefined {
    if (!owner || !ts.isClassLike(owner)) return undefined;
    const found = owner.members
      .flatMap((member): readonly ts.Node[] =>
        ts.isConstructorDeclaration(member)
          ? member.parameters.filter((parameter) => ts.isParameterPropertyDeclaration(parameter, member))
          : [member],
      )
      .findLast(
        (member) => nameOf(member) === name && hasModifier(member, ts.SyntaxKind.StaticKeyword) === isStatic,
      );
    if (found) return this.resolve(found);
    const base = owner.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0];
    return base && this.#bounded(() => this.#classMember(this.valueOf(base.expression), name, isStatic));
  }
}
