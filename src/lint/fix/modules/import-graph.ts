import { ts } from "ts-morph";
import { memoize } from "../../memoize.js";
import { isDerivation, libraryName } from "../../schemas/library.js";
import type { Codebase } from "../../source/codebase.js";
import { isGlobalMember, requiredModule, specifierOf } from "../../source/syntax.js";

export interface Import {
  readonly specifier: string;
  /** The project's file that it names. `undefined` for another package. */
  readonly path: string | undefined;
  readonly isTypeOnly: boolean;
}

export function isTypeOnly(statement: ts.Statement): boolean {
  if (ts.isExportDeclaration(statement)) return statement.isTypeOnly;
  return (
    ts.isImportDeclaration(statement) && statement.importClause?.phaseModifier === ts.SyntaxKind.TypeKeyword
  );
}

/** Which files load which, with the imports that the fix is about to add. */
export class ImportGraph {
  readonly #codebase: Codebase;
  readonly #files: ReadonlySet<string>;
  readonly #loadedBy = memoize(
    (path: string) =>
      new Set(this.importsOf(path).flatMap((each) => (each.isTypeOnly ? [] : (each.path ?? [])))),
  );

  constructor(codebase: Codebase) {
    this.#codebase = codebase;
    this.#files = new Set([...codebase.files, ...codebase.otherFiles].map(({ path }) => path));
  }

  readonly importsOf = memoize((path: string): readonly Import[] => {
    if (!this.#files.has(path)) return [];
    const { ast, calls } = this.#codebase.fileAt(path);
    const describe = (specifier: string, typeOnly: boolean): Import => ({
      specifier,
      path: this.pathOf(specifier, ast),
      isTypeOnly: typeOnly,
    });
    const declared = ast.statements.flatMap((statement) => {
      const specifier = specifierOf(statement);
      return specifier ? describe(specifier.text, isTypeOnly(statement)) : [];
    });
    return [
      ...declared,
      ...calls.flatMap((call) => requiredModule(call) ?? []).map((each) => describe(each, false)),
    ];
  });

  pathOf(specifier: string, from: ts.Node): string | undefined {
    const module = this.#codebase.resolveModule(specifier, from)?.node;
    return module && this.#codebase.fileOf(module).path;
  }

  loads(importer: string, path: string): boolean {
    return this.#loadedBy(importer).has(path);
  }

  add(importer: string, path: string): void {
    this.#loadedBy(importer).add(path);
  }

  /** Every file that loading this one loads. It is among them itself if it is on a cycle. */
  reachedFrom(path: string): Set<string> {
    const reached = new Set(this.#loadedBy(path));
    for (const each of reached) for (const next of this.#loadedBy(each)) reached.add(next);
    return reached;
  }

  /** Whether loading a file only declares things, so that it does not matter when, or whether, it is loaded. */
  isInert(path: string): boolean {
    return [path, ...this.reachedFrom(path)].every(this.#declaresOnly);
  }

  readonly #declaresOnly = memoize((path: string): boolean => {
    const loadsPackage = this.importsOf(path).some(
      (each) => !each.path && !each.isTypeOnly && !/^(?:keyschema(?:\/|$)|node:)/.test(each.specifier),
    );
    return this.#files.has(path) && !loadsPackage && !this.runsCode(this.#codebase.fileAt(path).ast);
  });

  /** Whether evaluating a node does more than to declare constants, functions and schemas. */
  runsCode(node: ts.Node): boolean {
    if (ts.isFunctionLike(node)) return false;
    const acts = ts.isCallExpression(node)
      ? !this.#declares(node)
      : ts.isNewExpression(node) ||
        ts.isAwaitExpression(node) ||
        ts.isDecorator(node) ||
        ts.isTaggedTemplateExpression(node) ||
        (ts.isIdentifier(node) && /^(?:process|global|globalThis|window)$/.test(node.text));
    return acts || !!ts.forEachChild(node, (child) => this.runsCode(child));
  }

  #declares(call: ts.CallExpression): boolean {
    const callee = ts.isCallExpression(call.expression) ? call.expression.expression : call.expression;
    return (
      requiredModule(call) !== undefined ||
      isDerivation(call) ||
      isGlobalMember(callee, "Object", "freeze") ||
      libraryName(this.#codebase, callee) !== undefined
    );
  }
}
