import { ts } from "ts-morph";
import type { CodeFile } from "./code-file.js";
import type { Codebase } from "./codebase.js";
import type { Component } from "./components/component.js";
import { exportedNames } from "./properties.js";
import { declaredBy, findDeclaration } from "./scopes.js";
import { isReference, nameOf, requiredModule, textOfName, walk, withWrappers } from "./syntax.js";

/** The chains of properties that are read from a reference: `["user", "build"]` for `keys.user.build`. */
function pathsReadFrom(codebase: Codebase, reference: ts.Node): string[][] {
  const whole = withWrappers(reference);
  const { parent } = whole;
  if (ts.isVariableDeclaration(parent) && ts.isObjectBindingPattern(parent.name)) {
    return parent.name.elements.map((element) => {
      const name = element.dotDotDotToken ? undefined : textOfName(element.propertyName ?? element.name);
      return name === undefined ? [] : [name];
    });
  }
  let name: string | undefined;
  if (ts.isPropertyAccessExpression(parent)) name = parent.name.text;
  else if (ts.isQualifiedName(parent)) name = parent.right.text;
  else if (ts.isElementAccessExpression(parent) && parent.expression === whole) {
    name = codebase.constantString(parent.argumentExpression);
  }
  return name === undefined ? [[]] : pathsReadFrom(codebase, parent).map((path) => [name, ...path]);
}

/** Reports each use of some variables, with the properties read. An empty path uses the whole value. */
export class UseFinder {
  readonly #wholeModules = new Set<ts.Node>();
  readonly #namesByFile = new Map<CodeFile, Set<string>>();

  constructor(
    readonly codebase: Codebase,
    readonly variables: ReadonlySet<ts.Node>,
    readonly onUse: (variable: ts.Node, path: readonly string[]) => void,
  ) {
    for (const variable of variables) {
      const file = codebase.fileOf(variable);
      this.#namesByFile.set(file, (this.#namesByFile.get(file) ?? new Set<string>()).add(nameOf(variable)!));
    }
  }

  /** Follows a path through modules to a variable. A module that is used whole uses all that it exports. */
  use(node: ts.Node | undefined, path: readonly string[]): void {
    if (node && this.variables.has(node)) return this.onUse(node, path);
    if (!node || !ts.isSourceFile(node)) return;
    if (path[0] !== undefined) return this.use(this.codebase.member({ node }, path[0])?.node, path.slice(1));
    if (this.#wholeModules.has(node)) return;
    this.#wholeModules.add(node);
    for (const name of exportedNames(this.codebase, node)) this.use(node, [name]);
  }

  /** Nuxt imports a project's exports by itself, so a name that a component never declares may be one. */
  #useUndeclared(name: string, path: readonly string[]): void {
    for (const [file, names] of this.#namesByFile) if (names.has(name)) this.use(file.ast, [name, ...path]);
  }

  #searchComponent(ast: ts.SourceFile, { markupPaths }: Component): void {
    for (const [name = "", ...path] of markupPaths) {
      const declaration = findDeclaration(ast, name, "value");
      if (declaration) this.use(this.codebase.resolve(declaration)?.node, path);
      else if (ast.fileName.endsWith(".vue")) this.#useUndeclared(name, path);
    }
    if (!ast.fileName.endsWith(".vue")) return;
    walk(ast, (node) => {
      if (!isReference(node) || findDeclaration(node, node.text, "value")) return;
      for (const path of pathsReadFrom(this.codebase, node)) this.#useUndeclared(node.text, path);
    });
  }

  search(file: CodeFile): void {
    const { codebase } = this;
    const useAt = (reference: ts.Node): void => {
      const node = codebase.resolve(reference)?.node;
      for (const path of pathsReadFrom(codebase, reference)) this.use(node, path);
    };

    const names = new Set(this.#namesByFile.get(file));
    // A component's separate scripts are blocks, each with its own imports.
    const imports = file.ast.statements
      .flatMap((node) => (ts.isBlock(node) ? node.statements : [node]))
      .filter((node) => ts.isImportDeclaration(node) || ts.isImportEqualsDeclaration(node));
    for (const binding of imports.flatMap(declaredBy)) {
      const name = nameOf(binding);
      const node = name && codebase.resolve(binding)?.node;
      if (node && (this.variables.has(node) || ts.isSourceFile(node))) names.add(name);
    }
    if (names.size) {
      walk(file.ast, (node) => {
        if (isReference(node) && names.has(node.text)) useAt(node);
      });
    }

    if (file.component) this.#searchComponent(file.ast, file.component);

    for (const call of file.calls) {
      const [specifier] = call.arguments;
      if (requiredModule(call) !== undefined) useAt(call);
      else if (
        call.expression.kind === ts.SyntaxKind.ImportKeyword &&
        specifier &&
        ts.isStringLiteralLike(specifier)
      ) {
        this.use(codebase.resolveModule(specifier.text, call)?.node, []);
      }
    }
  }
}
