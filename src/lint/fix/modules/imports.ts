import { ts } from "ts-morph";
import type { CodeFile } from "../../source/code-file.js";
import { requiredModule, walk } from "../../source/syntax.js";
import { type Edit, insertion, nextLineAfter } from "../edits.js";
import { quoted, type Style } from "../style.js";
import { isTypeOnly } from "./import-graph.js";
import type { Format } from "./surroundings.js";
import type { Workspace } from "./workspace.js";

export interface NewImport {
  readonly specifier: string;
  /** The project's file that it names. */
  readonly path?: string;
  /** The name that each export has in the importing file. */
  readonly names: ReadonlyMap<string, string>;
}

// Comments that speak of the whole file, and count only at its top.
const FILE_COMMENT =
  /^\/\/\/|^\/\*!|@(?:ts-(?:no)?check|jsx|flow|file|module|license|\w+-environment)|copyright|spdx|eslint-(?:env|disable(?!-))/i;
const MAX_LINE_LENGTH = 100;

const isDirective = (statement: ts.Statement): boolean =>
  ts.isExpressionStatement(statement) && ts.isStringLiteral(statement.expression);

/** Whether a statement only loads a module. `const db = require("./db").open(key)` does more. */
function isImport(statement: ts.Statement): boolean {
  if (ts.isImportDeclaration(statement) || ts.isImportEqualsDeclaration(statement)) return true;
  let requires = 0;
  let others = 0;
  walk(statement, (node) => {
    if (requiredModule(node) !== undefined) requires++;
    else if (ts.isCallLikeExpression(node) || ts.isFunctionLike(node) || ts.isTemplateExpression(node))
      others++;
    else if (ts.isBinaryExpression(node)) others++;
  });
  return requires > 0 && others === 0;
}

/** Before the first statement and the comments that belong to it, but below those that head the file. */
function topOf({ text, statements }: ts.SourceFile): number {
  let position = statements[0]?.getStart() ?? text.length;
  const comments = ts.getLeadingCommentRanges(text, 0) ?? [];
  for (const { pos, end } of statements[0] ? comments.toReversed() : []) {
    if (FILE_COMMENT.test(text.slice(pos, end)) || /\n\s*\n/.test(text.slice(end, position))) break;
    position = pos;
  }
  return text.slice(0, position).replace(/[ \t]+$/, "").length;
}

/** Adds lines below a file's directives and, unless `isFirst`, below the imports that it starts with. */
export function insertAtTop(
  ast: ts.SourceFile,
  lines: readonly string[],
  style: Style,
  isFirst = false,
): Edit {
  const { lineEnd } = style;
  const firstOther = ast.statements.findIndex((each) => !isDirective(each) && (isFirst || !isImport(each)));
  const above = firstOther < 0 ? ast.statements.at(-1) : ast.statements[firstOther - 1];
  const below = ast.statements[firstOther];
  // Without a semicolon, a next line that starts with a bracket would continue the last one.
  const guard = !style.semicolon && below && /^[([`]/.test(below.getText()) ? ";" : "";
  const text = lines.join(lineEnd) + guard + lineEnd;
  if (!above) return insertion(topOf(ast), text + (below && !isImport(below) ? lineEnd : ""));
  const position = nextLineAfter(above);
  if (position === undefined) return insertion(above.end, lineEnd + text);
  const blankLine = isDirective(above) && ast.text.startsWith(lineEnd, position) ? lineEnd.length : 0;
  return insertion(position + blankLine, text);
}

function bindingsOf({ names }: NewImport, syntax: Format | undefined): string[] {
  const renaming = syntax === "commonjs" ? ": " : " as ";
  return Array.from(names, ([name, local]) => (name === local ? name : name + renaming + local)).sort();
}

export function importStatement(added: NewImport, syntax: Format | undefined, style: Style): string {
  const from = quoted(added.specifier, style);
  const statement = (list: string): string =>
    (syntax === "commonjs" ? `const {${list}} = require(${from})` : `import {${list}} from ${from}`) +
    style.semicolon;
  const bindings = bindingsOf(added, syntax);
  const oneLine = statement(` ${bindings.join(", ")} `);
  if (oneLine.length <= MAX_LINE_LENGTH) return oneLine;
  return statement(
    bindings.map((each) => `${style.lineEnd}${style.indent}${each},`).join("") + style.lineEnd,
  );
}

/** The last name in an `import { … }` of the module that the file already has. */
function lastImportedFrom(
  { graph }: Workspace,
  { ast }: CodeFile,
  { path, specifier }: NewImport,
): ts.Node | undefined {
  for (const statement of ast.statements) {
    if (!ts.isImportDeclaration(statement) || isTypeOnly(statement)) continue;
    const { text } = statement.moduleSpecifier as ts.StringLiteral;
    const list = statement.importClause?.namedBindings;
    const isSame = path ? graph.pathOf(text, ast) === path : text === specifier;
    if (isSame && list && ts.isNamedImports(list)) return list.elements.at(-1);
  }
  return undefined;
}

/** `removed` are the declarations that other edits take out of the file. */
export function importEdits(
  workspace: Workspace,
  file: CodeFile,
  imports: readonly NewImport[],
  removed: readonly ts.Node[] = [],
): Edit[] {
  const { graph } = workspace;
  const syntax = workspace.syntaxOf(file);
  const style = workspace.styleOf(file);
  // On a cycle, one of the file's functions can be called before its later imports have loaded.
  const isOnCycle = graph.reachedFrom(file.path).has(file.path);
  return imports.map((added) => {
    const last = lastImportedFrom(workspace, file, added);
    if (last && !removed.some(({ parent }) => parent === last.parent))
      return insertion(last.end, `, ${bindingsOf(added, syntax).join(", ")}`);
    const isFirst =
      isOnCycle && (!added.path || !workspace.files.has(added.path) || graph.isInert(added.path));
    return insertAtTop(file.ast, [importStatement(added, syntax, style)], style, isFirst);
  });
}
