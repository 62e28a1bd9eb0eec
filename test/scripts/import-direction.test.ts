import { Linter } from "eslint";
import tseslint from "typescript-eslint";
import { expect, test } from "vitest";
import { importDirection } from "../../scripts/eslint/import-direction.js";
import { projectRoot } from "../support/packed.js";

function messagesFor(file: string, code: string) {
  const config = {
    files: ["**/*.ts"],
    languageOptions: { parser: tseslint.parser },
    plugins: { local: { rules: { importDirection } } },
    rules: { "local/importDirection": "error" },
  } as Linter.Config;
  const linter = new Linter({ cwd: projectRoot });
  return linter.verify(code, config, `${projectRoot}/src/${file}`).map(({ message }) => message);
}

test.each([
  ["store/engine.ts", "../core/internal.js"],
  ["store/engine.ts", "./backends/memory/index.js"],
  ["store/backends/etcd/index.ts", "./layout.js"],
  ["store/backends/level.ts", "../contract/backend.js"],
  ["core/build/plan.ts", "../template/layout.js"],
  ["core/types/text.ts", "type-fest"],
  ["index.ts", "./core/schema/schema.js"],
])("%s may import %s", (file, specifier) => {
  expect(messagesFor(file, `import "${specifier}";`)).toEqual([]);
});

test.each([
  ["store/engine.ts", "../core/values.js", "through core/internal.js"],
  ["store/engine.ts", "../table/index.js", "and not table"],
  ["store/backends/level.ts", "../engine.js", "not below it"],
  ["store/backends/level.ts", "./etcd/layout.js", "not below it"],
  ["core/template/layout.ts", "../kinds/raw.js", "not below it"],
  ["core/errors.ts", "node:util", "no Node API"],
  ["core/errors.ts", "../support/abort.js", "no other layer"],
  ["index.ts", "./store/index.js", "only the core"],
  ["store/utils/a.ts", "../engine.js", "give it a place"],
])("%s may not import %s", (file, specifier, reason) => {
  const forms = [
    `import "@"`,
    `export * from "@"`,
    `export { a } from "@"`,
    `import("@")`,
    `type A = import("@").A`,
  ];
  for (const form of forms) {
    expect(messagesFor(file, form.replace("@", specifier))).toEqual([expect.stringContaining(reason)]);
  }
});
