import { expect, test } from "vitest";
import type { LintOptions } from "../../../src/lint/index.js";
import { lintFiles } from "../project.js";

type Source = string | Record<string, string>;

/** Expects a finding on each line that ends in `// key`, and on no other. A string is the source of app.ts. */
export async function expectMarkedKeys(source: Source, options?: LintOptions): Promise<void> {
  const files = typeof source === "string" ? { "app.ts": source } : source;
  const { findings } = await lintFiles(files, options);
  const marked = Object.entries(files).flatMap(([file, text]) =>
    text.split("\n").flatMap((line, index) => (line.endsWith("// key") ? [`${file}:${index + 1}`] : [])),
  );
  const found = findings.filter(({ rule }) => rule === "hand-written-key" || rule === "syntax-error");
  expect(found.map(({ file, line }) => `${file}:${line}`).sort()).toEqual(marked.sort());
}

/** Each case is a source in which `§` stands for `` `row_${id}` ``, which looks little like a key. */
export function findsMarkedKeys(cases: Record<string, Source>): void {
  const expand = (text: string): string => text.replaceAll("§", "`row_$${id}`");
  test.each(Object.entries(cases))("%s", (_, source) =>
    expectMarkedKeys(
      typeof source === "string"
        ? expand(source)
        : Object.fromEntries(Object.entries(source).map(([file, text]) => [file, expand(text)])),
    ),
  );
}
