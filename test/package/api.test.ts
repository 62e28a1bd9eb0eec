import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { readDeclarations, reportOf } from "../../scripts/api-report.js";
import { entryNames, typeEntryNames } from "../../scripts/entry-points.js";
import { projectRoot } from "../support/packed.js";

const folder = join(projectRoot, "api");

test("api/ has a report for each entry point and no other", () => {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((file) =>
    file.includes("."),
  );
  expect(files.sort()).toEqual(typeEntryNames.map((entry) => join(`${entry}.txt`)).sort());
});

function hasExample(statement: ts.Statement) {
  const comments = statement.getFullText().slice(0, statement.getLeadingTriviaWidth());
  return /\/\*\*\s+\* [^@\s].*@example\s.*```ts/s.test(comments);
}

/** `T extends any ? … : …` only distributes over a union, and gives no value that type. */
function usesAny(node: ts.Node): boolean {
  if (node.kind !== ts.SyntaxKind.AnyKeyword) return ts.forEachChild(node, usesAny) ?? false;
  return !(ts.isConditionalTypeNode(node.parent) && node.parent.extendsType === node);
}

test.each(entryNames)("%s describes each name, with an example", (entry) => {
  const { exported } = readDeclarations(entry);
  expect(exported).not.toEqual([]);
  expect(exported.filter(({ statements }) => !statements.some(hasExample)).map(({ name }) => name)).toEqual(
    [],
  );
});

describe.each(typeEntryNames)("%s", (entry) => {
  const { exported, reached } = readDeclarations(entry);

  test("matches its report; after an intended change, run `npm run api`", () => {
    expect(reportOf(entry)).toBe(readFileSync(join(folder, `${entry}.txt`), "utf8").replaceAll("\r\n", "\n"));
  });

  test("holds no any", () => {
    const all = [...exported.flatMap(({ statements }) => statements), ...reached];
    expect(all.filter(usesAny).map((statement) => statement.getText())).toEqual([]);
  });
});
