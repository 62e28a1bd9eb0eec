import { fileURLToPath } from "node:url";
import ts from "typescript";
import { beforeAll, describe, expect, test } from "vitest";
import { type Compilation, compile, compilers } from "../../support/compile.js";

const library = `
import { dynamicSchema, format, keyField, schema, type KeyField } from "keyschema";
import { hash } from "keyschema/hash";
export interface User { userId: number; name?: string; org: { id: number } }
export class Product { @keyField("product_id") id!: KeyField<number, "product_id">; name!: string }

export const userKey = schema<User>()("user:<user_id>:<name>", { ttl: "10m" });
export const orderKey = schema("order:<id:int>:<state:open|closed>");
export const nestedKey = schema<User>()("org:{org.id}:{user_id}");
export const bareKey = schema<number>()("id:<id>");
export const fixedKey = schema("jobs");
export const productKey = schema(Product)("product:<product_id>:<name>");
export const searchKey = schema("search:<query:hash>", { kinds: { hash }, meta: { owner: "" } });
export const dynamicKey = dynamicSchema(String(1));
export const key = userKey.build({ userId: 1, name: "" });
export const attempt = userKey.safeBuild({ userId: 1, name: "" });
export const partial = userKey.partial({ userId: 1 });
export const parsed = nestedKey.parse("");
export const positional = userKey.toFormat();
export const pocket = format("pocket:%s:%d");
export const pocketOf = pocket.partial("");
export const { build } = userKey;
export const { parse } = userKey;
export const { prefix } = userKey;
export const { glob } = userKey;

export const declare = schema;
export const forUser = schema<User>();
export const forProduct = schema(Product);
export { schema };
`;

const consumer = `
import { declare, partial, Product, productKey, schema, userKey, type User } from "./library.js";
const key: import("keyschema").KeyOf<typeof userKey> = partial({ name: "" });
productKey.toFormat().make(1, "");
schema<User>()("a:<org.id>").build({ org: { id: 1 } });
schema(Product)("a:<product_id>").build({ id: 1 });
declare("a:<b:int>").build({ b: 1 });
schema<number>()("a:<b>").build(1);
schema<User>()("a:<nope>");
`;

const emitting = {
  noEmit: false,
  declaration: true,
  emitDeclarationOnly: true,
  skipLibCheck: false,
  skipDefaultLibCheck: true,
};

describe.each(compilers)("TypeScript %s", (compiler) => {
  let esm: Compilation;
  let mixed: Compilation;
  beforeAll(async () => {
    const exact = { ...emitting, exactOptionalPropertyTypes: true };
    esm = await compile(compiler, { "library.ts": library }, { compilerOptions: exact });
    const files = {
      "common.cts": library,
      "library.d.ts": esm.emitted["library.d.ts"] ?? "",
      "main.ts": consumer,
    };
    mixed = await compile(compiler, files, { compilerOptions: emitting });
  });

  test("ESM compiles with exactOptionalPropertyTypes, the package's declarations included", () => {
    expect(esm.diagnostics).toEqual([]);
  });

  test("CommonJS compiles without it", () => {
    expect(mixed.diagnostics.filter(({ file }) => file !== "main.ts")).toEqual([]);
  });

  test("another package can use the declarations", () => {
    const texts = mixed.diagnostics.filter(({ file }) => file === "main.ts").map(({ text }) => text);
    expect(texts).toEqual([expect.stringContaining("<nope> names no field")]);
  });

  describe.each(["library.d.ts", "common.d.cts"])("%s", (file) => {
    const emitted = () => esm.emitted[file] ?? mixed.emitted[file] ?? "";

    test("names only the package's entry points", () => {
      const modules = [...emitted().matchAll(/(?:import\(|from )"([^"]+)"/g)].map(([, name]) => name);
      expect(modules).toContain("keyschema");
      expect(modules.filter((name) => !/^keyschema(\/hash|\/template-types)?$/.test(name!))).toEqual([]);
    });

    test("names a public type by its public path", () => {
      expect(emitted()).not.toMatch(/template-types"\)\.(KeyFormat|KeyField|\w*SchemaDeclarer|Duration)\b/);
    });

    test("is short and holds no any", () => {
      const statements = emitted()
        .replace(/\s+/g, " ")
        .split(/ (?=export )/);
      expect(statements.length).toBeGreaterThan(20);
      expect(statements.filter((text) => text.length > 300 || /\bany\b/.test(text))).toEqual([]);
    });
  });
});

describe("hovering over build", () => {
  const hovers = [
    ["userKey", "{ userId: number; name: string; }"],
    ["orderKey", '{ id: number; state: "open" | "closed"; }'],
    ["nestedKey", "{ userId: number; org: { id: number; }; }"],
    ["productKey", "{ id: number; name: string; }"],
    ["bareKey", "number"],
  ] as const;

  // It is never written: inside the package, `keyschema` resolves to the package itself.
  const file = fileURLToPath(new URL("hover.ts", import.meta.url)).replaceAll("\\", "/");
  const source = library + hovers.map(([name]) => `${name}.build;`).join("\n");
  const readFile = (name: string) => (name === file ? source : ts.sys.readFile(name));
  const service = ts.createLanguageService({
    getCompilationSettings: () => ({
      module: ts.ModuleKind.NodeNext,
      lib: ["lib.es2022.d.ts"],
      strict: true,
    }),
    getScriptFileNames: () => [file],
    getScriptVersion: () => "1",
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(readFile(name) ?? ""),
    getCurrentDirectory: ts.sys.getCurrentDirectory,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    fileExists: (name) => name === file || ts.sys.fileExists(name),
    readFile,
  });

  // The order of the fields is the compiler's choice.
  const words = (text = "") => text.split(/\s+/).sort();

  test.each(hovers)("%s shows %s", (name, values) => {
    const info = service.getQuickInfoAtPosition(file, source.lastIndexOf(`${name}.build`) + name.length + 1);
    const shown = /build: \(values: (.*)\) => Key<"/s.exec(ts.displayPartsToString(info?.displayParts));
    expect(words(shown?.[1])).toEqual(words(values));
  });
});
