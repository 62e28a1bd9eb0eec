import type { ts } from "ts-morph";
import { findBuiltIn } from "../../core/internal.js";
import * as optionalKinds from "../../kinds/index.js";
import type { Codebase } from "../source/codebase.js";
import { propertiesOf } from "../source/properties.js";
import { initializerOf } from "../source/syntax.js";
import { libraryName } from "./library.js";
import { readConstant } from "./typed-constants.js";

const OWN_KINDS = new Map<string | undefined, object>(Object.entries(optionalKinds));

/** A user's kind is never run. In its place goes one of the same width that writes any text. */
function standIn(width?: number): object {
  return { write: String, width };
}

export function isStandIn(kind: object | undefined): boolean {
  return !!kind && "write" in kind && kind.write === String;
}

/** For a kind that a function makes, or that comes from another package. */
function standInByType({ checker }: Codebase, kind: ts.Node): object | undefined {
  const type = checker.getTypeAtLocation(initializerOf(kind) ?? kind);
  if (!type.getProperty("write") || type.isUnion()) return undefined;
  const property = type.getProperty("width");
  if (!property) return standIn();
  const width = checker.getTypeOfSymbol(property);
  return width.isNumberLiteral() ? standIn(width.value) : undefined;
}

/** One of this library's kinds, or a stand-in. `undefined` where not even the width is known. */
function readKind(codebase: Codebase, kind: ts.Node): object | undefined {
  const own = OWN_KINDS.get(libraryName(codebase, kind));
  if (own) return own;
  const { byName, isComplete } = propertiesOf(codebase, kind);
  const widthNode = byName.get("width");
  if (!widthNode) return isComplete ? standIn() : standInByType(codebase, kind);
  const width = readConstant(codebase, widthNode);
  return typeof width === "number" ? standIn(width) : undefined;
}

/** The names that a template gives as kinds. In one with angle brackets, braces are literal. */
function kindNamesIn(template: string): string[] {
  const pattern = template.includes("<") ? /:(\w+)>/g : /:(\w+)\}/g;
  return Array.from(template.matchAll(pattern), (match) => match[1]!);
}

/** The `kinds` option, and the names of the template's kinds of which nothing is known. */
export function readKinds(
  codebase: Codebase,
  node: ts.Node | undefined,
  template: string,
  areOptionsComplete: boolean,
): { byName: Record<string, object>; unknown: string[] } {
  // `import * as kinds from "keyschema/kinds"`
  if (node && codebase.resolve(node)?.package === "keyschema/kinds" && libraryName(codebase, node) === "") {
    return { byName: { ...optionalKinds }, unknown: [] };
  }
  const declared = propertiesOf(codebase, node);
  const kinds = new Map(Array.from(declared.byName, ([name, kind]) => [name, readKind(codebase, kind)]));
  if (!areOptionsComplete || !declared.isComplete) {
    for (const name of kindNamesIn(template))
      if (!kinds.has(name) && !findBuiltIn(name)) kinds.set(name, undefined);
  }
  return {
    byName: Object.fromEntries(Array.from(kinds, ([name, kind]) => [name, kind ?? standIn()])),
    unknown: [...kinds]
      .filter(([name, kind]) => !kind && template.includes(`:${name}`))
      .map(([name]) => name),
  };
}
