import { ts } from "ts-morph";
import { isAssignment, nameOf, unwrap, withWrappers } from "../source/syntax.js";
import type { Origins } from "./origins.js";
import { append, type FunctionNode, lastName } from "./syntax.js";

export type CallerIndex = (fn: FunctionNode) => readonly ts.CallExpression[];

/** Stands for the name of every function that is called bare, as an import may have renamed it. */
const BARE = "";

function memberNameOf(fn: FunctionNode): string | undefined {
  const { parent } = withWrappers(fn);
  return isAssignment(parent) ? lastName(parent.left) : (nameOf(fn) ?? nameOf(parent));
}

/** Calls are resolved a name at a time, and only for the names that are asked about. */
export function indexCallers(origins: Origins, calls: readonly ts.CallExpression[]): CallerIndex {
  const unresolved = new Map<string, ts.CallExpression[]>();
  const callers = new Map<FunctionNode, ts.CallExpression[]>();
  for (const call of calls) {
    const callee = unwrap(call.expression);
    if (call.arguments.length === 0) continue;
    if (ts.isIdentifier(callee)) append(unresolved, BARE, call);
    else if (ts.isPropertyAccessExpression(callee)) append(unresolved, callee.name.text, call);
  }

  return (fn) => {
    for (const name of [BARE, memberNameOf(fn) ?? BARE]) {
      for (const call of unresolved.get(name) ?? []) {
        const callee = origins.functionOf(call.expression);
        if (callee) append(callers, callee, call);
      }
      unresolved.delete(name);
    }
    return callers.get(fn) ?? [];
  };
}
