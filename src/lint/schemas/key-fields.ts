import { ts } from "ts-morph";
import type { Codebase } from "../source/codebase.js";
import { stringsOfLiteralType } from "../source/type-fields.js";
import { isLibraryCall, libraryName } from "./library.js";

/** The name in a field's `KeyField<…, "name">` type. */
export function tagOf(codebase: Codebase, field: ts.Node): string | undefined {
  const { type } = field as { type?: ts.TypeNode };
  const tagged = (type && ts.isUnionTypeNode(type) ? [...type.types] : [type])
    .filter((member) => member && ts.isTypeReferenceNode(member))
    .map((member) => member as ts.TypeReferenceNode)
    .find(({ typeName }) => libraryName(codebase, typeName, "type") === "KeyField");
  return stringsOfLiteralType(tagged?.typeArguments?.[1])?.[0];
}

/** The field of each `@keyField` name in a class and its ancestors, or `undefined` if they cannot all be read. */
export function decoratedFields(codebase: Codebase, owner: ts.Node): Map<string, string> | undefined {
  const fields = new Map<string, string>();
  const lineage = new Set<ts.Node | undefined>([owner]);
  for (const next of lineage) {
    if (!next || !ts.isClassLike(next)) return undefined;
    for (const member of next.members) {
      for (const { expression } of (ts.canHaveDecorators(member) && ts.getDecorators(member)) || []) {
        const call = codebase.valueOf(expression);
        if (!isLibraryCall(codebase, call, "keyField")) continue;
        const placeholder = call.arguments[0] && codebase.constantString(call.arguments[0]);
        const field = codebase.memberName(member);
        if (placeholder === undefined || field === undefined) return undefined;
        if (!fields.has(placeholder)) fields.set(placeholder, field);
      }
    }
    const base = next.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0];
    if (base) lineage.add(codebase.valueOf(base.expression));
  }
  return fields;
}
