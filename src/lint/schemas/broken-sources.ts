import { ts } from "ts-morph";
import { conflictLine, displayPath } from "../file-system.js";
import type { Project } from "../project/open.js";
import type { CodeFile } from "../source/code-file.js";
import type { Codebase } from "../source/codebase.js";
import { placeAt } from "../source/place.js";
import { findDeclaration } from "../source/scopes.js";
import { initializerOf, isReference, walk } from "../source/syntax.js";
import { libraryName } from "./library.js";
import type { Inventory } from "./model.js";

const DECLARERS = ["schema", "dynamicSchema", "keyspace"];
// A syntax error can hide a call from the parser, so these look at the text.
const MAY_DECLARE = /["'`]keyschema["'`]|(?<![\w$])(?:schema|dynamicSchema|keyspace)\s*[(<]/;
const MAY_ADD_PREFIX = /\bkeyspace\b/;

function problemOf(file: CodeFile, cwd: string): string | undefined {
  const path = displayPath(cwd, file.path);
  const conflict = conflictLine(file.text);
  if (conflict) return `${path}:${conflict} has conflict markers`;
  const [first] = file.syntaxErrors;
  if (!first) return undefined;
  const cause = ts.flattenDiagnosticMessageText(first.messageText, " ").replace(/\.$/, "");
  return `${path}:${placeAt(file.ast, first.start).line} has a syntax error (${cause})`;
}

/** Whether the file has one of the library's declaring functions under any name, as through a re-export. */
function namesDeclarer(codebase: Codebase, file: CodeFile): boolean {
  let names = false;
  walk(file.ast, (node) => {
    if (!ts.isImportSpecifier(node) && !ts.isImportClause(node) && !ts.isBindingElement(node)) return;
    const value = codebase.valueOf(node);
    // `const ofUser = schema<User>()` declares schemas too.
    const callee = value && ts.isCallExpression(value) ? value.expression : node;
    names ||= DECLARERS.includes(libraryName(codebase, callee) ?? "");
  });
  return names;
}

/** The files that hold the calls, or the constants that the calls use. */
function filesBehind(codebase: Codebase, calls: readonly ts.Node[]): Set<CodeFile> {
  const nodes = new Set(calls);
  const files = new Set<CodeFile>();
  for (const next of nodes) {
    files.add(codebase.fileOf(next));
    walk(next, (node) => {
      if (ts.findAncestor(node, ts.isTypeNode)) return;
      if (!isReference(node) && !ts.isPropertyAccessExpression(node)) return;
      const target = codebase.resolve(node)?.node;
      if (target) {
        files.add(codebase.fileOf(target));
        const value = initializerOf(target);
        if (value) nodes.add(value);
      } else if (ts.isIdentifier(node)) {
        // The error may be what hides an imported constant.
        const binding = findDeclaration(node, node.text, "value");
        const from = ts.findAncestor(binding, ts.isImportDeclaration)?.moduleSpecifier;
        const module = from && ts.isStringLiteral(from) && codebase.resolveModule(from.text, node);
        if (module && module.node) files.add(codebase.fileOf(module.node));
      }
    });
  }
  return files;
}

/**
 * The syntax errors and merge conflicts that may hide or alter a schema, each as a phrase with its place.
 * `knownPaths` are files that are known to have declared some.
 */
export function brokenSources(
  { codebase, declarations, keyspaces, cwd }: Project & Inventory,
  knownPaths: readonly string[],
): string[] {
  const involved = filesBehind(
    codebase,
    [...declarations, ...keyspaces].map(({ call }) => call),
  );
  for (const file of codebase.otherFiles) if (MAY_ADD_PREFIX.test(file.text)) involved.add(file);
  const mayDeclare = (file: CodeFile): boolean =>
    involved.has(file) ||
    knownPaths.includes(file.path) ||
    MAY_DECLARE.test(file.text) ||
    namesDeclarer(codebase, file);

  return [...new Set([...codebase.files, ...involved])].flatMap((file) => {
    const problem = problemOf(file, cwd);
    return problem && mayDeclare(file) ? [problem] : [];
  });
}
