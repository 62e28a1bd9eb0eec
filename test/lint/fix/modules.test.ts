import { describe, expect, test } from "vitest";
import { lint } from "../../../src/lint/index.js";
import { fixed, projectOf } from "./fixing.js";

const USE = "export const load = (id) => redis.get(`user:${id}`);\n";
const CALL = "userKey.build({ id: `${id}` })";
const LIBRARY = 'import { keyspace, schema } from "keyschema";\n';

test("keys of one shape share a schema, and the rest of a file stays", async () => {
  const { read, report } = await fixed({
    "src/a.ts": `// A note.\nimport "./b"; // why\n\n${USE}`,
    "src/b.ts": 'export const drop = (user) => redis.del("user:" + user.id, `hour:${Math.floor(user.at)}`)\n',
  });
  expect(read("src/keys.ts")).toBe(`import { schema } from "keyschema";

export const hourKey = schema("hour:<at>");
export const userKey = schema("user:<id>", { escape: false });
`);
  expect(read("src/a.ts")).toBe(`// A note.
import "./b"; // why
import { userKey } from "./keys";

export const load = (id) => redis.get(${CALL});
`);
  expect(report).toMatchObject({ rewritten: 3, needsDependency: ["package.json"] });
});

describe("an import follows the project's style", () => {
  const paths = { compilerOptions: { paths: { "@/*": ["./src/*"] } } };
  test.each([
    ["an extension", {}, "import '../db.js'\n", "import { userKey } from '../keys.js'"],
    ["a source extension", {}, 'import "../db.ts";\n', 'import { userKey } from "../keys.ts";'],
    ["an alias", { "tsconfig.json": paths }, 'import "@/db";\n', 'import { userKey } from "@/keys";'],
    [
      "a subpath import",
      { "package.json": { imports: { "#app/*": "./src/*" } } },
      'import "#app/db.js";\n',
      'import { userKey } from "#app/keys.js";',
    ],
    ["its neighbours", { "tsconfig.json": paths, "src/c.ts": 'import "@/db";' }, "", 'from "@/keys"'],
    ["Node's rules", { "package.json": { type: "module" } }, "", 'from "../keys.js"'],
  ])("%s", async (_, files, head, line) => {
    const { read } = await fixed({
      ...files,
      "src/db.ts": "export {}",
      "src/x/a.ts": head + USE.slice(0, -2),
    });
    expect(read("src/x/a.ts")).toContain(line);
  });

  test("below what must head the file, and above a statement's own comment", async () => {
    const head = "#!/usr/bin/env node\n// @ts-nocheck\n";
    const { read } = await fixed({ "a.ts": `${head}/** Loads. */\n${USE}`, "b.ts": `"use server";\n${USE}` });
    expect(read("a.ts")).toContain(`${head}import { userKey } from "./keys";\n\n/** Loads. */\nexport`);
    expect(read("b.ts")).toMatch(/^"use server";\nimport /);
  });
});

describe("the module", () => {
  test.each([
    [{ into: "lib/cache/all.ts" }, "lib/cache/all.ts"],
    [{ central: ["src/schemas.ts", "other.ts"] }, "src/schemas.ts"],
    [{ central: ["src/keys/**"] }, "src/keys/keys.ts"],
    [{ central: ["src/**/*.keys.ts"] }, "src/keys.keys.ts"],
  ])("for %j is %s", async (options, file) => {
    expect((await fixed({ "src/a.ts": USE }, options)).report.declared).toEqual([{ file, count: 1 }]);
  });

  test("is not a keys.ts that has another job", async () => {
    const secrets = "export const stripe = process.env.STRIPE_KEY;";
    const { read, report } = await fixed({ "src/keys.ts": secrets, "src/a.ts": USE });
    expect(report.files).toEqual(["src/a.ts", "src/key-schemas.ts"]);
    expect(read("src/keys.ts")).toBe(secrets);
  });

  test("is not one that Git ignores", async () => {
    const { report } = await fixed({ ".gitignore": "keys.*", "src/a.ts": USE });
    expect(report.files).toEqual(["src/a.ts", "src/key-schemas.ts"]);
  });

  test("is one in each package, and one more for JavaScript beside TypeScript", async () => {
    const { report, cwd } = await fixed({
      "a/package.json": {},
      "a/src/a.ts": USE,
      "a/tool.cjs": "exports.load = (id) => redis.get(`tool:${id}`);",
      "b/package.json": { type: "module" },
      "b/b.js": USE,
    });
    expect(report.declared.map(({ file }) => file).sort()).toEqual([
      "a/keys.js",
      "a/src/keys.ts",
      "b/keys.js",
    ]);
    expect((await lint({ cwd })).findings).toEqual([]);
  });

  test("in another package is imported by that package's name", async () => {
    const { read, reasons } = await fixed(
      {
        "shared/package.json": { name: "@shop/shared", exports: { "./keys": "./dist/keys.js" } },
        "shared/src/keys.ts": "export {};",
        "web/package.json": { dependencies: { "@shop/shared": "*" } },
        "web/a.ts": USE,
        "jobs/package.json": {},
        "jobs/tsconfig.json": { compilerOptions: { rootDir: "." } },
        "jobs/a.ts": USE,
      },
      { into: "shared/src/keys.ts" },
    );
    expect(read("web/a.ts")).toContain('import { userKey } from "@shop/shared/keys";');
    expect(reasons).toEqual(["shared/src/keys.ts is outside the rootDir of its tsconfig"]);
  });

  test("gains names that clash with nothing", async () => {
    const { read } = await fixed({
      "keys.ts": `${LIBRARY}export const cart = schema("cart:<id>");`,
      "index.ts": 'export * from "./keys"; export const userKeySchema = 1;',
      "a.ts":
        'import { cart } from "./keys";\nexport const load = (userKey) => redis.get(`user:${userKey}`);',
    });
    expect(read("a.ts")).toContain('import { cart, userByUserKeyKey } from "./keys";');
    expect(read("keys.ts")).toMatch(/cart:<id>"\);\n\nexport const userByUserKeyKey = schema/);
  });

  test("makes no cycle", async () => {
    const { reasons } = await fixed({ "all.ts": 'import "./a";', "a.ts": USE }, { into: "all.ts" });
    expect(reasons).toEqual(["importing all.ts would make a cycle"]);
  });

  test.each([
    ["keys.json", "name a .ts or .js file"],
    ["broken.ts", "it has a syntax error"],
    ["a.js", "imports of a.ts would lead to it"],
  ])("cannot be %s", async (into, cause) => {
    await expect(projectOf({ "a.ts": USE, "broken.ts": "export {" }).fix({ into })).rejects.toThrow(cause);
  });
});

describe("a declared schema", () => {
  const declaring = (declaration: string, use = USE) =>
    fixed({ "schemas.ts": LIBRARY + declaration, "a.ts": use });

  test.each([
    ['export const u = schema("user:<uid>", { escape: false });', "u.build({ uid: `${id}` })"],
    ['export const u = schema("user:<id:raw>");', "u.build({ id: `${id}` })"],
    [
      'export const u = schema<{ userId: string }>()("user:<user_id>", { escape: false });',
      "{ userId: `${id}` }",
    ],
    ['export const u = schema<string>()("user:<id>", { escape: false });', "u.build(`${id}`)"],
    [
      'export const all = keyspace({ u: schema("<id>", { escape: false }) }, { prefix: "user:" });',
      "all.u.build(",
    ],
    ['export const load = schema("user:<id>", { escape: false });', "{ load as loadSchema }"],
  ])("is reused: %s", async (declaration, call) => {
    const { read, report } = await declaring(declaration);
    expect(report).toMatchObject({ reused: 1, files: ["a.ts"] });
    expect(read("a.ts")).toContain(call);
  });

  test("that escapes is reused for a number", async () => {
    const { report } = await declaring(
      'export const u = schema("user:<id>");',
      USE.replace("(id)", "(id: number)"),
    );
    expect(report.reused).toBe(1);
  });

  test.each([
    ['export const u = schema("user:<id>");', "escapes <id>"],
    ['export const u = schema("user:<id:int>");', "<id:int> may change or refuse the value"],
    ['export const u = schema<{ id: number }>()("user:<id>", { escape: false });', "throws on NaN"],
    ['const u = schema("user:<id>", { escape: false });', "does not export"],
    [
      'connect(); export const u = schema("user:<id>", { escape: false });',
      "would run the code in schemas.ts",
    ],
    ['import "./a"; export const u = schema("user:<id>", { escape: false });', "would make a cycle"],
  ])("is not reused: %s", async (declaration, reason) => {
    const { reasons, report } = await declaring(declaration);
    expect(reasons).toEqual([expect.stringContaining(reason)]);
    expect(report.files).toEqual([]);
  });
});
