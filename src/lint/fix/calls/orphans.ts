// A constant whose text has moved into templates may have no use left in its file.
import { ts } from "ts-morph";
import type { Codebase } from "../../source/codebase.js";
import { findDeclaration } from "../../source/scopes.js";
import { hasModifier, isReference, nameOf, walk } from "../../source/syntax.js";
import { type Edit, removal } from "../edits.js";

/** The variables, imports and private fields of its own file that a constant expression reads. */
export function declarationsReadBy(codebase: Codebase, expression: ts.Node): ts.Node[] {
  const declarations: ts.Node[] = [];
  walk(expression, (node) => {
    if (isReference(node)) declarations.push(findDeclaration(node, node.text, "value") ?? node);
    const field = ts.isPropertyAccessExpression(node)
      ? codebase.checker.getSymbolAtLocation(node)
      : undefined;
    const declaration = field?.valueDeclaration;
    if (!declaration || !ts.isPropertyDeclaration(declaration)) return;
    if (ts.isPrivateIdentifier(declaration.name) || hasModifier(declaration, ts.SyntaxKind.PrivateKeyword)) {
      declarations.push(declaration);
    }
  });
  return declarations;
}

/** The declarations that nothing uses once the `folded` expressions are gone. */
export function orphansOf(codebase: Codebase, folded: readonly ts.Node[]): ts.Node[] {
  const gone = new Set(folded);
  const orphans = new Set(
    folded
      .flatMap((node) => declarationsReadBy(codebase, node))
      .filter((node) => !(ts.getCombinedModifierFlags(node as ts.Declaration) & ts.ModifierFlags.Export)),
  );
  if (orphans.size === 0) return [];
  const names = new Set(Array.from(orphans, nameOf));
  walk(folded[0]!.getSourceFile(), (node) => {
    if (!ts.isMemberName(node) || !names.has(node.text) || orphans.has(node.parent)) return;
    if (ts.findAncestor(node, (above) => gone.has(above))) return;
    const isVariable = isReference(node) || ts.isExportSpecifier(node.parent);
    const used = isVariable
      ? findDeclaration(node, node.getText(), "value")
      : codebase.checker.getSymbolAtLocation(node)?.valueDeclaration;
    if (used) orphans.delete(used);
  });
  return [...orphans];
}

/** Whether it can go without leaving another name unused. */
export function isRemovable(orphan: ts.Node): boolean {
  if (ts.isImportSpecifier(orphan)) return !orphan.parent.parent.name;
  let readsNames = false;
  walk(orphan, (node) => {
    readsNames ||= isReference(node) && !ts.isConstTypeReference(node.parent);
  });
  if (readsNames) return false;
  if (ts.isVariableDeclaration(orphan)) {
    return (
      ts.isVariableStatement(orphan.parent.parent) &&
      orphan.parent.parent.declarationList.declarations.length === 1
    );
  }
  return ts.isPropertyDeclaration(orphan) || ts.isEnumDeclaration(orphan);
}

/** Takes out a name and its comma, with their line if they are alone on it, and no comment. */
function removalsAroundComments(list: ts.NamedImports, element: ts.Node): Edit[] {
  const { text } = list.getSourceFile();
  const tokens = list.getChildAt(1).getChildren();
  const comma = tokens[tokens.indexOf(element) + 1];
  const lineStart = text.lastIndexOf("\n", element.getStart()) + 1;
  const lineEnd = text.indexOf("\n", element.end) + 1;
  const isAlone = text.slice(lineStart, lineEnd).trim() === element.getText() + (comma ? "," : "");
  if (isAlone) return [{ start: lineStart, end: lineEnd, text: "" }];
  return [element, ...(comma ? [comma] : [])].map((node) => ({
    start: node.getStart(),
    end: node.end,
    text: "",
  }));
}

function specifierRemovals(list: ts.NamedImports, gone: readonly ts.Node[]): Edit[] {
  const { elements, parent } = list;
  const lastKept = elements.findLastIndex((element) => !gone.includes(element));
  if (lastKept < 0) return [removal(parent.parent)];
  return elements.flatMap((element, index) => {
    if (!gone.includes(element)) return [];
    if (list.getText().includes("/")) return removalsAroundComments(list, element);
    return index < lastKept
      ? { start: element.getStart(), end: elements[index + 1]!.getStart(), text: "" }
      : { start: elements[index - 1]!.end, end: element.end, text: "" };
  });
}

export function removalsOf(orphans: readonly ts.Node[]): Edit[] {
  const lists = new Set(orphans.filter(ts.isImportSpecifier).map(({ parent }) => parent));
  return [
    ...[...lists].flatMap((list) => specifierRemovals(list, orphans)),
    ...orphans
      .filter((orphan) => !ts.isImportSpecifier(orphan))
      .map((orphan) => removal(ts.isVariableDeclaration(orphan) ? orphan.parent.parent : orphan)),
  ];
}
