import { describe, expect, test } from "vitest";
import { keyspace, schema } from "../../src/index.js";
import { type Files, IMPORTS, lintFiles, templatesOf } from "./project.js";

const REEXPORT = 'export { schema as key } from "keyschema";';
const usingKeyFrom = (specifier: string) => `import { key } from "${specifier}"; key("a:<id>");`;

describe("schemas are found by what was imported", () => {
  test.each<[string, Files]>([
    ["a renamed import", { "a.ts": 'import { schema as s } from "keyschema"; s("a:<id>");' }],
    ["a namespace", { "a.mts": 'import * as ks from "keyschema"; ks.dynamicSchema("a:<id>");' }],
    ["require", { "a.cjs": 'const { schema: s } = require("keyschema"); s("a:<id>");' }],
    ["var and require", { "a.js": 'var ks = require("keyschema"); ks["schema"]("a:<id>");' }],
    ["import =", { "a.cts": 'import ks = require("keyschema"); ks.schema("a:<id>");' }],
    ["await import", { "a.mjs": 'const { schema } = await import("keyschema"); schema("a:<id>");' }],
    ["a kept declarer", { "a.tsx": `${IMPORTS} const of = schema<{ id: 1 }>(); of("a:<id>"); <p />;` }],
    ["a re-export", { "lib.ts": REEXPORT, "a.ts": usingKeyFrom("./lib.js") }],
    [
      "a cycle of export *",
      {
        "lib/index.ts": 'export * from "zod"; export * from "./x"; export * from "./y";',
        "lib/x.ts": 'export * from "./index";',
        "lib/y.ts": REEXPORT,
        "a.ts": usingKeyFrom("./lib"),
      },
    ],
    [
      "module.exports",
      {
        "lib.js": 'module.exports = { key: require("keyschema").schema };',
        "a.js": 'require("./lib").key("a:<id>");',
      },
    ],
    [
      "paths behind references, extends and comments",
      {
        "tsconfig.json": { files: [], references: [{ path: "./tsconfig.app.json" }] },
        "tsconfig.app.json": '{ /* app */ "extends": ["@absent/base", "./config/base"], }',
        "config/base.json": { compilerOptions: { paths: { "@/*": ["../src/*"] } } },
        "src/lib.ts": REEXPORT,
        "a.ts": usingKeyFrom("@/lib"),
      },
    ],
    [
      "a workspace package that is neither installed nor built",
      {
        "packages/kit/package.json": { name: "@app/kit", exports: { "./*": { import: "./dist/*.js" } } },
        "packages/kit/src/keys.ts": REEXPORT,
        "apps/web/a.ts": usingKeyFrom("@app/kit/keys"),
      },
    ],
    [
      "a package's own imports",
      {
        "package.json": { imports: { "#kit": "./kit.js" } },
        "kit.js": REEXPORT,
        "a.js": usingKeyFrom("#kit"),
      },
    ],
  ])("%s", async (_, files) => {
    expect(await templatesOf(files)).toEqual(["a:<id>"]);
  });

  test("another library's schema, and a name that hides ours, do not count", async () => {
    const files = {
      "a.ts": 'import { schema } from "normalizr"; schema("a:<id>");',
      "b.ts": `${IMPORTS} function f(schema) { schema("b:<id>"); } schema("c:<id>");`,
    };
    expect(await templatesOf(files)).toEqual(["c:<id>"]);
  });
});

describe("constant templates", () => {
  test.each([
    'const P = "a"; schema(`${P}:<id>`);',
    'enum E { P = "a" } schema(E.P + ":" + "<id>");',
    'const base = { t: "a:<id>" }; const O = Object.freeze({ n: { ...base } } as const); schema(O.n.t);',
    'class C { static readonly T = "a:<id>"; static key = schema(this.T); }',
    'const { t } = { t: "a:<id>" }; schema(t);',
    'namespace N { export const T = "a:<id>"; } schema(N.T);',
    'const AREAS = ["a", "b"] as const; const T = `${AREAS[0]}:<id>`; dynamicSchema(T);',
    'const [area] = ["a"] as const; schema(`${area}:<id>`);',
    "const of = <A extends string>(area: A) => `${area}:<id>` as const; use(schema(of('a')));",
    'declare const area: "a"; keyspace({ a: schema("<id>") }, { prefix: `${area}:` });',
  ])("%s", async (source) => {
    expect(await templatesOf(source)).toEqual(["a:<id>"]);
  });

  test.each([
    'let t = "a:<id>"; t = "b"; dynamicSchema(t);',
    "const a = b + ':', b = a + ':'; dynamicSchema(a);",
    'const o = { t: "a:<", ...overrides }; dynamicSchema(o.t);',
    'const AREAS = ["a", "b"]; dynamicSchema(`${AREAS[0]}:<id>`);',
    'declare const area: "a" | "b"; schema(`${area}:<id>`);',
  ])("not %s", async (source) => {
    const { schemas, findings } = await lintFiles(source);
    expect([schemas, findings]).toMatchObject([[], [{ rule: "unreadable-schema", severity: "warning" }]]);
  });
});

test("the catalogue agrees with the run time", async () => {
  const { schemas } = await lintFiles(`const user = schema("user:<id>", { ttl: "10m" });
    const inner = keyspace({ user: user.withTtl("1h"), raw: schema("raw:{id}", { escape: false }) }, { prefix: "{a}:" });
    export const keys = keyspace({ ...inner }, { prefix: "v2:" });`);
  const members = { user: schema("user:<id>", { ttl: "1h" }), raw: schema("raw:{id}", { escape: false }) };
  const keys = keyspace({ ...keyspace(members, { prefix: "{a}:" }) }, { prefix: "v2:" });
  expect(schemas).toEqual(
    Object.entries(keys).map(([name, { template, ttlMs = null, fingerprint }], index) => ({
      name,
      file: "keys.ts",
      line: index + 2,
      template,
      ttlMs,
      fingerprint,
    })),
  );
});

test("a keyspace takes a module, and the members of another keyspace", async () => {
  const files = {
    "all.ts": `${IMPORTS} export const a = schema("a:<id>");`,
    "keys.ts": `${IMPORTS} import * as all from "./all"; const v1 = keyspace(all, { prefix: "1:" });
      keyspace({ a: v1.a }, { prefix: "2:" });`,
  };
  expect(await templatesOf(files)).toEqual(["2:1:a:<id>"]);
});
