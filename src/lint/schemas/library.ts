import { ts } from "ts-morph";
import { KeySchemaError } from "../../core/internal.js";
import type { Codebase } from "../source/codebase.js";
import type { Meaning } from "../source/scopes.js";
import { withWrappers } from "../source/syntax.js";

const ENTRY_POINTS = ["keyschema", "keyschema/hash", "keyschema/kinds"];

/** The export of this library that a reference stands for, whatever it is called there. */
export function libraryName(
  codebase: Codebase,
  reference: ts.Node,
  meaning: Meaning = "value",
): string | undefined {
  const target = codebase.resolve(reference, meaning);
  if (!target?.package || !ENTRY_POINTS.includes(target.package)) return undefined;
  return (target.path[0] === "default" ? target.path.slice(1) : target.path).join(".");
}

export function isLibraryCall(
  codebase: Codebase,
  node: ts.Node | undefined,
  name: string,
): node is ts.CallExpression {
  return !!node && ts.isCallExpression(node) && libraryName(codebase, node.expression) === name;
}

export type Derivation = ts.CallExpression & { expression: ts.PropertyAccessExpression };

/** Whether a node is `….withTtl(…)` or `….withMeta(…)`. */
export function isDerivation(node: ts.Node): node is Derivation {
  return (
    ts.isCallExpression(node) &&
    ts.isPropertyAccessExpression(node.expression) &&
    ["withTtl", "withMeta"].includes(node.expression.name.text)
  );
}

/** The derivations chained onto an expression, and the whole chain. */
export function chainFrom(start: ts.Node): { derivations: Derivation[]; whole: ts.Node } {
  const derivations: Derivation[] = [];
  let whole = withWrappers(start);
  while (true) {
    const access = whole.parent;
    const call = access.parent as ts.Node | undefined;
    if (!call || !isDerivation(call) || call.expression !== access) break;
    derivations.push(call);
    whole = withWrappers(call);
  }
  return { derivations, whole };
}

/** Runs the library's own code on what was read from the source, and returns the error if that code throws one. */
export function attempt<Value>(action: () => Value): { value?: Value; error?: KeySchemaError } {
  try {
    return { value: action() };
  } catch (error) {
    if (error instanceof KeySchemaError) return { error };
    throw error;
  }
}
