// Programs are run before and after the fix, and all that reaches the client is compared.
import fc from "fast-check";
import { expect, test } from "vitest";
import { lint } from "../../../src/lint/index.js";
import type { Files } from "../project.js";
import { runnableProjectOf } from "./fixing.js";

const AWKWARD = String.raw`[
  "plain", "", "a:b", "a/b c%20#|{}", ".", "..", "É\u{1F600}\n\0", 0, -0, -1.5, 1e21, NaN, Infinity, 10n, true,
  undefined, null, new Date(0), new Date(NaN), [1, [2, null]], [], {}, new String("boxed"), Symbol("s"),
  Object.create(null), { valueOf: () => 7, toString: () => "seven" }, { [Symbol.toPrimitive]: (hint) => hint },
]`;

/** Calls each function with every pair of values. `seen` shows when, and how often, an expression is evaluated. */
const driverFor = (functions: readonly string[]) => `
const log = [];
const redis = { get: (key) => log.push(typeof key + " " + key) };
const seen = (value) => (log.push("evaluated " + typeof value), value);
const values = ${AWKWARD};
const functions = [${functions.map((body) => `\n  (a, b) => { ${body} },`).join("")}
];
for (const run of functions) {
  for (const a of values) for (const b of values) try { run(a, b); } catch (error) { log.push(error.name); }
}
console.log(log.join("\\n"));
`;

async function expectSameRun(files: Files, entry: string, { left = 0 } = {}) {
  const project = runnableProjectOf(files);
  const before = project.run(entry);
  const report = await project.fix();
  expect(report.left).toHaveLength(left);
  expect(report.rewritten).toBeGreaterThan(0);
  expect(project.run(entry) === before, project.read(entry)).toBe(true);
  expect(await project.fix()).toMatchObject({ rewritten: 0, files: [] });
  return { ...project, report };
}

test("each way to build a key gives the same keys, errors and order of evaluation", async () => {
  const keys = [
    "`t:${a}:${b}`",
    '"p:" + a + ":" + b',
    'a + b + ":sum"',
    'a - b + ":difference"',
    '"g:" + (a + b)',
    '"n:" + (a + ":" + `${b}!`)',
    '["j", a, b].join(":")',
    '["k", a || b, -a, a?.x].join()',
    '"c:".concat(a, ":", b)',
    "`o:${seen(a)}:${seen(b)}:${seen(a)}`",
    "`comma:${seen(a), b}`",
    '`choice:${a ? "x" : "y"}:${b ? `:${b}` : ""}`',
    "`lower:${a.trim().toLowerCase()}`",
    "`Whole:${a}`.toLowerCase()",
    "`{tag:${a}}<${b}>`",
    "`glued${a}${b}`",
    "`num:${Math.floor(a)}:${Number(b)}`",
    "`dash-${Number(a)}-${Number(b)}`",
    "`outer:${redis.get(`inner:${a}`) && b}`",
    "`names:${{ constructor: a }.constructor}:${{ toString: b }.toString}`",
  ];
  const functions = [
    ...keys.map((key) => `redis.get(${key});`),
    "const base = `base:${a}`; a = b; redis.get(base); redis.get(`${base}:more`);",
    "const keyOf = (id) => {return`tight:${id}`}; redis.get(keyOf(a));",
  ];
  const { cwd, report } = await expectSameRun({ "app.mjs": driverFor(functions) }, "app.mjs");
  expect(report.rewritten).toBe(keys.length + 4);
  const { findings } = await lint({ cwd });
  expect(findings.filter(({ rule }) => rule !== "glued-placeholder" && rule !== "overlap")).toEqual([]);
});

test("any literal text keeps its bytes", async () => {
  const literal = fc.string({ unit: fc.constantFrom(..."ab:-_/.|{}<>%$`\\\"'é \n\t\u2028😀"), maxLength: 4 });
  const texts = fc.sample(fc.tuple(literal, literal, literal), { seed: 2, numRuns: 150 });
  const inTemplate = (text: string) => JSON.stringify(text).slice(1, -1).replace(/[`$]/g, "\\$&");
  const lines = texts.map(([head, middle, tail], index) => {
    const items = [`"k" + ${JSON.stringify(head)}`, "a", JSON.stringify(middle), "b", JSON.stringify(tail)];
    const template = `\`${inTemplate(head)}\${a}${inTemplate(middle)}\${b}${inTemplate(tail)}k\``;
    return `redis.get(${[items.join(" + "), `[${items.join()}].join("")`, template][index % 3]});`;
  });
  const project = runnableProjectOf({
    "tsconfig.json": { compilerOptions: { module: "nodenext", strict: true, lib: ["es2022", "dom"] } },
    "app.ts": `export const redis = { get: (key: string) => console.log(JSON.stringify(key)) };
      export function run(a: string, b: string) {\n${lines.join("\n")}\n}\nrun("x:%", "/ y");`,
  });
  expect(project.compile()).toBe("");
  const before = project.run("app.js");
  expect(await project.fix({ paths: ["app.ts"] })).toMatchObject({ rewritten: texts.length, left: [] });
  expect(project.compile()).toBe("");
  expect(project.run("app.js")).toBe(before);
});

test("a property that can change without being named stays a value", async () => {
  const prefixes = [
    ...["merged.a", "looped.b", "extended.c", "shared.inner.d", "FROZEN.inner.e", "stage"],
    ...["kept.f", "kept.inner.g", "LOCAL.inner.h"],
  ];
  const { read } = await expectSameRun(
    {
      "merged.js": 'module.exports = { a: "old" };',
      "looped.js":
        'module.exports = { b: "old" }; for (const k in module.exports) module.exports[k] = "new";',
      "extended.js": 'exports.c = "old"; Object.assign(exports, { c: "new" });',
      "shared.js": 'const inner = { d: "old" }; module.exports = { inner };',
      "kept.js": 'module.exports = { f: "f", inner: { g: "g" }, other: {} };',
      "setup.js": `Object.assign(require("./merged"), { a: "new" });
        const { inner: renamed } = require("./shared");
        Object.assign(renamed, { d: "new" });
        Object.assign(require("./kept").other, { f: "new" });`,
      "app.js": `require("./setup");
        ${["merged", "looped", "extended", "shared", "kept"].map((name) => `const ${name} = require("./${name}");`).join("\n")}
        const redis = { get: console.log };
        const FROZEN = Object.freeze({ inner: { e: "old" } });
        Object.assign(FROZEN.inner, { e: "new" });
        const LOCAL = { inner: { h: "h" } };
        let stage = "old";
        for (stage of ["new"]);
        class Open { area = "old"; load(id) { redis.get(\`\${this.area}:open:\${id}\`); } }
        function run(id) {
          ${prefixes.map((prefix, index) => `redis.get(\`\${${prefix}}:k${index}:\${id}\`);`).join("\n")}
        }
        run(1); Object.assign(new Open(), { area: "new" }).load(2);`,
    },
    "app.js",
  );
  expect(read("keys.js").match(/(?<=schema\(")\w[^"]+/g)).toEqual(["f:k6:<id>", "g:k7:<id>", "h:k8:<id>"]);
});

test("a default export is a constant if its importers only read it", async () => {
  const { read } = await expectSameRun(
    {
      "kept.mjs": 'const Names = { USER: "user:" }; export default Names;',
      "changed.mjs": 'export default { area: "old" };',
      "setup.mjs": 'import { default as other } from "./changed.mjs"; Object.assign(other, { area: "new" });',
      "app.mjs": `import "./setup.mjs";
        import Prefixes from "./kept.mjs";
        import config from "./changed.mjs";
        const redis = { get: console.log };
        for (const id of process.argv.slice(0, 1)) {
          redis.get(Prefixes.USER + id);
          redis.get(\`\${config.area}:job:\${id}\`);
        }`,
    },
    "app.mjs",
  );
  expect(read("keys.mjs").match(/(?<=schema\(")[^"]+/g)).toEqual(["user:<id>", "<area>:job:<id>"]);
});

test("only a constant that cannot change moves into the template", async () => {
  const { read } = await expectSameRun(
    {
      "names.js": 'exports.SHARED = "shared"; exports.LOOSE = "loose";',
      "app.js": `const names = require("./names");
        const redis = { get: console.log };
        const PREFIX = "fixed";
        const TABLE = { user: "table" };
        const CONFIG = { prefix: "default" };
        Object.assign(CONFIG, { prefix: "assigned" });
        names.LOOSE = "changed";
        class Base { prefix = "base"; load(id) { redis.get(\`\${this.prefix}:field:\${id}\`); } }
        class Derived extends Base { prefix = "derived"; }
        function run(id) {
          redis.get(\`\${PREFIX}:\${TABLE.user}:\${names.SHARED}:\${id}\`);
          redis.get(\`\${CONFIG.prefix}:config:\${id}\`);
          redis.get(\`\${names.LOOSE}:export:\${id}\`);
        }
        function hoisted(id) { if (id) { var PREFIX = "inner"; } redis.get(\`\${PREFIX}:var:\${id}\`); }
        run(1); hoisted(2); new Derived().load(3);`,
    },
    "app.js",
  );
  expect(read("keys.js").match(/(?<=schema\(")[^"]+/g)).toEqual([
    "fixed:table:shared:<id>",
    "<loose>:export:<id>",
    "<prefix>:config:<id>",
    "<prefix>:field:<id>",
    "<prefix>:var:<id>",
  ]);
});

test.each([
  [
    "mjs",
    'import "./b.mjs";\nexport function load(id) { redis.get(`a:${id}`) }',
    'import { load } from "./a.mjs"; load(1)',
  ],
  [
    "cjs",
    'exports.load = load;\nrequire("./b.cjs");\nfunction load(id) { redis.get(`a:${id}`) }',
    'require("./a.cjs").load(1)',
  ],
])("a function that a cycle calls early has its schema, in .%s", async (extension, a, b) => {
  const files = {
    [`a.${extension}`]: a.replace("{ redis", "{ const redis = { get: console.log }; redis"),
    [`b.${extension}`]: b,
  };
  await expectSameRun(files, `a.${extension}`);
});

test("a CommonJS module of key helpers declares the schemas itself", async () => {
  const { report } = await expectSameRun(
    {
      "lib/keys.js": "'use strict'\nconst user = (id) => `user:${id}`\nmodule.exports = { user }\n",
      "lib/app.js": `const keys = require("./keys"), redis = { get: console.log };
        redis.get(keys.user(1)); redis.get("cart:" + process.title);`,
    },
    "lib/app.js",
  );
  expect(report.declared).toEqual([{ file: "lib/keys.js", count: 2 }]);
});

test("the project still compiles, under the strictest options", async () => {
  const project = runnableProjectOf({
    "package.json": { type: "module" },
    "tsconfig.json": {
      compilerOptions: {
        ...{ module: "nodenext", lib: ["es2022", "dom"], rootDir: "src", outDir: "out", declaration: true },
        ...{ strict: true, noUnusedLocals: true, verbatimModuleSyntax: true, isolatedDeclarations: true },
      },
      include: ["src"],
    },
    "src/names.ts": 'export const A = "a", B = "b", TTL = 5;',
    "src/setup.ts": 'console.log("set up");\nexport const C = "c";',
    "src/app.ts": `import { A, TTL, B } from "./names.js";
import { C } from "./setup.js";
const redis = { get: (key: string) => console.log(key), mget: (keys: string[]) => console.log(keys) };
/** Goes with its comment. */
const PREFIX = "p";
const BASE = "base";
const LONG = BASE + ":long";
enum Kind { User = "user" }
class Store {
  private readonly prefix = "store";
  load(id: number) { redis.get(\`\${this.prefix}:\${id}\`); }
}
const keyOf = (id: string) => \`helper:\${id}\`;
const narrow = (id: string) => \`narrow:\${id}\` as const;
const typed = (key: \`typed:\${number}\` | \`narrow:\${string}\`) => redis.get(key);
function run(id: string, n: number, odd?: unknown) {
  redis.get(\`\${A}:\${B}:\${C}:\${PREFIX}:\${LONG}:\${Kind.User}:\${id}\`);
  let key = \`first:\${id}\`;
  if (n) key = "second:" + odd;
  redis.get(key);
  const list = [\`list:\${id}\`, \`list:\${n > 1 ? "x" : "y"}:z\`];
  list.push(id);
  redis.mget(list);
  let other = keyOf(id);
  other += "";
  redis.get(keyOf(other));
  const single = \`single:\${id}\`;
  new Set([single]).has(id);
  redis.get(single);
  redis.get(["joined", n + 1, odd].join(":"));
  typed(\`typed:\${n}\`);
  typed(narrow(id));
}
run("a:b", TTL);
new Store().load(NaN);
`,
  });
  expect(project.compile()).toBe("");
  const before = project.run("out/app.js");
  expect(await project.fix({ paths: ["src"] })).toMatchObject({ left: [], unused: [] });
  expect(project.compile()).toBe("");
  expect(project.run("out/app.js")).toBe(before);
  expect(project.read("src/keys.ts")).toContain('"a:b:<c>:p:<long>:user:<id>"');
  expect(project.read("src/app.ts")).toMatch(/^import \{ TTL \} from[^]*\};\nconst BASE/);
});

test("checked JavaScript still compiles, in a module that uses its own schemas as it loads", async () => {
  const project = runnableProjectOf({
    "package.json": { type: "module" },
    "tsconfig.json": {
      compilerOptions: { module: "nodenext", lib: ["es2022", "dom"], checkJs: true, noEmit: true },
    },
    "keys.js": `import { keyspace } from "keyschema";
const redis = { get: (/** @type {string} */ key) => console.log(key) };
export const schema = keyspace({});
let key = \`early:\${Date.name}\`;
key = key.trim();
redis.get(key);`,
  });
  expect(project.compile()).toBe("");
  expect(await project.fix({ into: "keys.js" })).toMatchObject({ rewritten: 1, files: ["keys.js"] });
  expect(project.compile()).toBe("");
  expect(project.run("keys.js")).toBe("early:Date\n");
});
