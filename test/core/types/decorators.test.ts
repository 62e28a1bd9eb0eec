import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync, transformSync } from "esbuild";
import ts from "typescript";
import { afterAll, beforeAll, describe, expect, test } from "vitest";

const source = readFileSync(new URL("fixtures/classes.ts", import.meta.url), "utf8");
let folder: string;

beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), "keyschema-decorators-"));
  buildSync({
    entryPoints: [fileURLToPath(new URL("../../../src/index.ts", import.meta.url))],
    bundle: true,
    format: "esm",
    outfile: join(folder, "keyschema.mjs"),
  });
});
afterAll(() => rmSync(folder, { recursive: true }));

const compilers = {
  tsc: (experimentalDecorators: boolean) =>
    ts.transpileModule(source, {
      compilerOptions: {
        target: ts.ScriptTarget.ES2022,
        module: ts.ModuleKind.ES2022,
        experimentalDecorators,
      },
    }).outputText,
  esbuild: (experimentalDecorators: boolean) =>
    transformSync(source, {
      loader: "ts",
      target: "es2022",
      tsconfigRaw: { compilerOptions: { experimentalDecorators } },
    }).code,
};

describe.each([
  ["tsc", "standard"],
  ["tsc", "legacy"],
  ["esbuild", "standard"],
  ["esbuild", "legacy"],
] as const)("%s, %s decorators", (compiler, style) => {
  let code: string;
  let result: any;

  // In a process of its own, where only the library can have defined Symbol.metadata.
  beforeAll(() => {
    const file = join(folder, `${compiler}-${style}.mjs`);
    code = compilers[compiler](style === "legacy");
    writeFileSync(file, code.replace('"keyschema"', '"./keyschema.mjs"'));
    result = JSON.parse(execFileSync(process.execPath, [file], { encoding: "utf8" }));
  });

  test("are compiled in that style", () => {
    expect(code.includes("addInitializer")).toBe(style === "standard");
  });

  test("a subclass inherits and overrides names, and leaves its parent's alone", () => {
    const product = { product_id: "id", product_price: "price" };
    const book = { ...product, book_isbn: "isbn" };
    const [odd, none] = result.fields.slice(4);
    expect(result.fields.slice(0, 4).map(Object.fromEntries)).toEqual([
      product,
      book,
      { ...product, product_id: "serial" },
      book,
    ]);
    expect([odd, none]).toEqual([[["__proto__", "odd"]], []]);
  });

  test("fields and getters fill their placeholders", () => {
    expect(result.keys).toEqual({
      instance: "product:456:Laptop:999.99",
      literal: "product:1:a:2",
      subclass: "456:978",
      overridden: "product:7:Laptop:999.99",
      option: "Laptop",
      dynamic: "product:456:Laptop:999.99",
    });
  });

  test.each(["twice", "static", "method", "class", "uncalled", "emptyName", "instance"])(
    "refuses the misuse: %s",
    (name) => {
      expect(result.misuses[name]).toBe("invalid_option");
    },
  );
});
