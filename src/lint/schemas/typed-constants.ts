import { ts } from "ts-morph";
import type { Codebase } from "../source/codebase.js";
import { createFolder } from "../source/constants.js";
import { initializerOf, withWrappers } from "../source/syntax.js";

/** Like `foldConstant`, and also reads a part whose type is one literal, such as an element of a tuple. */
export const readConstant = createFolder((codebase, part) => {
  const node = initializerOf(part) ?? part;
  if (!ts.isExpression(node)) return undefined;
  const { checker } = codebase;
  const type = checker.getTypeAtLocation(withWrappers(node));
  if (type.isStringLiteral() || type.isNumberLiteral()) return type.value;
  return type.flags & ts.TypeFlags.BooleanLiteral ? checker.typeToString(type) === "true" : undefined;
});

export function readString(codebase: Codebase, node: ts.Node): string | undefined {
  const value = readConstant(codebase, node);
  return typeof value === "string" ? value : undefined;
}
