// The report of the public API, read from the built declarations. Run this file to rewrite api/.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { specifierOf, typeEntryNames } from "./entry-points.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

const nameOf = (statement) => (statement.declarationList?.declarations[0] ?? statement).name?.text;

/** An entry point's declaration file: its imports, its exports, and the private types that they reach. */
export function readDeclarations(entry) {
  const path = join(root, "dist", `${entry}.d.ts`);
  const file = ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest, true);
  const named = (name) => file.statements.filter((statement) => nameOf(statement) === name);
  const declarationsOf = (name, from) =>
    from
      ? readDeclarations(join(dirname(entry), from.text.replace(/\.js$/, ""))).exported.find(
          (each) => each.name === name,
        ).statements
      : named(name);
  const exported = file.statements
    .filter(ts.isExportDeclaration)
    .flatMap((statement) => statement.exportClause.elements)
    .map(({ name, propertyName = name, parent }) => ({
      name: name.text,
      statements: declarationsOf(propertyName.text, parent.parent.moduleSpecifier),
    }))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  const imports = file.statements.filter(ts.isImportDeclaration);
  const listed = new Set([...imports, ...exported.flatMap(({ statements }) => statements)]);
  const reached = file.statements.filter((each) => !listed.has(each) && !ts.isExportDeclaration(each));
  return { imports, exported, reached };
}

const print = (node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());

/** Sorted, so that moving a declaration between source files changes nothing. Overloads keep their order. */
export function reportOf(entry) {
  const { imports, exported, reached } = readDeclarations(entry);
  const sortKey = (statement) => nameOf(statement) ?? print(statement);
  const sorted = (statements) =>
    statements.toSorted((a, b) => Number(sortKey(a) > sortKey(b)) - Number(sortKey(a) < sortKey(b)));
  const sections = [
    [`// ${specifierOf(entry)}. Written by \`npm run api\`.`, ...sorted(imports).map(print)],
    ...exported.map(({ name, statements }) => [`// export ${name}`, ...statements.map(print)]),
    reached.length ? ["// Not exported", ...sorted(reached).map(print)] : [],
  ];
  return sections.flatMap((lines) => (lines.length ? `${lines.join("\n")}\n` : [])).join("\n");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const reports = typeEntryNames.map((entry) => [join(root, "api", `${entry}.txt`), reportOf(entry)]);
  rmSync(join(root, "api"), { recursive: true, force: true });
  for (const [path, text] of reports) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
}
