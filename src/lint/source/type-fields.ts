import { ts } from "ts-morph";
import type { Codebase } from "./codebase.js";
import { findDeclarations } from "./scopes.js";
import { hasModifier, nameOf, walk } from "./syntax.js";

/** The declaration of each field, by name. */
export type TypeFields = ReadonlyMap<string, ts.Node>;

const SAME_FIELDS = new Set(["Readonly", "Partial", "Required", "NonNullable"]);

function mergeFields(parts: readonly (TypeFields | undefined)[]): TypeFields | undefined {
  return parts.includes(undefined) ? undefined : new Map(parts.flatMap((part) => [...part!]));
}

function filterFields(
  fields: TypeFields | undefined,
  keep: (name: string) => boolean,
): TypeFields | undefined {
  return fields && new Map([...fields].filter(([name]) => keep(name)));
}

function isNullish(type: ts.TypeNode): boolean {
  return (
    type.kind === ts.SyntaxKind.UndefinedKeyword ||
    (ts.isLiteralTypeNode(type) && type.literal.kind === ts.SyntaxKind.NullKeyword)
  );
}

/** The strings of `"a" | "b"`. */
export function stringsOfLiteralType(type: ts.TypeNode | undefined): string[] | undefined {
  const members = type && ts.isUnionTypeNode(type) ? type.types : [type];
  const texts = members.flatMap((member) =>
    member && ts.isLiteralTypeNode(member) && ts.isStringLiteralLike(member.literal)
      ? [member.literal.text]
      : [],
  );
  return texts.length === members.length ? texts : undefined;
}

/** A JavaScript class declares its fields by assigning them. */
function assignedFields(owner: ts.Node): TypeFields | undefined {
  const parents: ts.Node[] = [];
  walk(owner, (node) => {
    if (node.kind === ts.SyntaxKind.ThisKeyword) parents.push(node.parent);
  });
  return parents.every(ts.isPropertyAccessExpression)
    ? new Map(parents.map((node) => [node.name.text, node]))
    : undefined;
}

function ownFields(codebase: Codebase, members: readonly ts.Node[]): TypeFields | undefined {
  const fields = new Map<string, ts.Node>();
  for (const member of members) {
    if (ts.isIndexSignatureDeclaration(member)) return undefined;
    if (ts.isConstructorDeclaration(member)) {
      for (const parameter of member.parameters) {
        if (ts.isParameterPropertyDeclaration(parameter, member)) fields.set(parameter.name.text, parameter);
      }
    } else if ((member as ts.NamedDeclaration).name && !hasModifier(member, ts.SyntaxKind.StaticKeyword)) {
      const name = codebase.memberName(member);
      if (name === undefined) return undefined;
      fields.set(name, member);
    }
  }
  return fields;
}

/** The fields of a type or a class, or `undefined` where it would take the type checker to know them all. */
export function fieldsOfType(
  codebase: Codebase,
  node: ts.Node | undefined,
  outer: readonly ts.Node[] = [],
): TypeFields | undefined {
  if (!node || outer.includes(node)) return undefined;
  const fieldsOf = (inner: ts.Node | undefined): TypeFields | undefined =>
    fieldsOfType(codebase, inner, [...outer, node]);

  if (ts.isParenthesizedTypeNode(node) || ts.isTypeAliasDeclaration(node)) return fieldsOf(node.type);
  if (ts.isTypeLiteralNode(node)) return ownFields(codebase, node.members);
  if (ts.isIntersectionTypeNode(node)) return mergeFields(node.types.map(fieldsOf));
  if (ts.isUnionTypeNode(node)) {
    const members = node.types.filter((type) => !isNullish(type)).map(fieldsOf);
    return filterFields(mergeFields(members), (name) => members.every((member) => member!.has(name)));
  }
  if (ts.isInterfaceDeclaration(node) || ts.isClassLike(node)) {
    const merged = findDeclarations(node.parent, nameOf(node) ?? "", "type").filter(
      (other) => ts.isInterfaceDeclaration(other) || ts.isClassLike(other),
    );
    return mergeFields(
      (merged.includes(node) ? merged : [node]).flatMap((part) => [
        ...(part.heritageClauses
          ?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)
          ?.types.map(fieldsOf) ?? []),
        ...(part.flags & ts.NodeFlags.JavaScriptFile ? [assignedFields(part)] : []),
        ownFields(codebase, part.members),
      ]),
    );
  }
  if (!ts.isTypeReferenceNode(node) && !ts.isExpressionWithTypeArguments(node)) return undefined;

  const reference = ts.isTypeReferenceNode(node) ? node.typeName : node.expression;
  const target = codebase.resolve(reference, "type");
  if (target || !ts.isIdentifier(reference)) return fieldsOf(target?.node);
  const [base, keys] = node.typeArguments ?? [];
  if (SAME_FIELDS.has(reference.text)) return fieldsOf(base);
  const names = ["Pick", "Omit"].includes(reference.text) ? stringsOfLiteralType(keys) : undefined;
  return (
    names && filterFields(fieldsOf(base), (name) => names.includes(name) === (reference.text === "Pick"))
  );
}
