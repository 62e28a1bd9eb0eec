import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { projectRoot } from "../support/packed.js";

const dist = join(projectRoot, "dist");

/** Shorter statements can be the same by chance. */
const SHORTEST_COPY = 400;

test.each([".js", ".cjs", ".d.ts", ".d.cts"])("no piece ships twice in the %s files", (extension) => {
  const files = readdirSync(dist, { recursive: true, encoding: "utf8" }).filter((file) =>
    file.endsWith(extension),
  );
  const printer = ts.createPrinter({ removeComments: true });
  const firstFile = new Map<string, string>();
  const copies = [];
  for (const file of files) {
    const source = ts.createSourceFile(file, readFileSync(join(dist, file), "utf8"), ts.ScriptTarget.Latest);
    for (const statement of source.statements) {
      const text = printer.printNode(ts.EmitHint.Unspecified, statement, source);
      if (text.length < SHORTEST_COPY) continue;
      if (firstFile.has(text)) copies.push(`${firstFile.get(text)} and ${file}: ${text.slice(0, 60)}`);
      else firstFile.set(text, file);
    }
  }
  expect(firstFile.size).toBeGreaterThan(20);
  expect(copies).toEqual([]);
});
