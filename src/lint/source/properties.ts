import { ts } from "ts-morph";
import type { Codebase } from "./codebase.js";
import { exportsOf } from "./exports.js";

export interface Properties<Other = never> {
  /** For each name, a node to resolve, or what `expand` gave. */
  readonly byName: ReadonlyMap<string, ts.Node | Other>;
  /** False where a spread or a computed name may add or replace some. */
  readonly isComplete: boolean;
}

/** Every name that a module exports, through `export *` too. */
export function exportedNames(codebase: Codebase, module: ts.SourceFile): Set<string> {
  const names = new Set<string>();
  const modules = new Set([module]);
  for (const next of modules) {
    const { named, stars } = exportsOf(next);
    for (const name of named.keys()) names.add(name);
    for (const specifier of stars) {
      const source = codebase.resolveModule(specifier, next)?.node;
      if (source && ts.isSourceFile(source)) modules.add(source);
    }
  }
  return names;
}

/**
 * The properties of the object literal or the module that an expression stands for. `expand` is
 * asked about any other value that is met, such as a call that is spread.
 */
export function propertiesOf<Other = never>(
  codebase: Codebase,
  expression: ts.Node | undefined,
  expand: (value: ts.Node) => ReadonlyMap<string, Other> | undefined = () => undefined,
): Properties<Other> {
  const byName = new Map<string, ts.Node | Other>();
  const open = new Set<ts.Node>();
  let isComplete = true;

  function addProperty(property: ts.ObjectLiteralElementLike): void {
    if (ts.isSpreadAssignment(property)) return add(property.expression);
    const name = codebase.memberName(property);
    if (name === undefined) isComplete = false;
    else byName.set(name, property);
  }

  function add(source: ts.Node): void {
    const value = codebase.valueOf(source);
    if (!value || open.has(value)) {
      isComplete = false;
      return;
    }
    open.add(value);
    if (ts.isObjectLiteralExpression(value)) value.properties.forEach(addProperty);
    else if (ts.isSourceFile(value)) {
      for (const name of exportedNames(codebase, value)) {
        const member = codebase.member({ node: value }, name)?.node;
        if (member) byName.set(name, member);
      }
    } else {
      const expanded = expand(value);
      isComplete &&= !!expanded;
      expanded?.forEach((entry, name) => byName.set(name, entry));
    }
    open.delete(value);
  }

  if (expression) add(expression);
  return { byName, isComplete };
}
