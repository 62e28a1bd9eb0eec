import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { RULE_NAMES, type RuleName } from "../../src/lint/rules/index.js";
import { type Files, IMPORTS, lintFiles, messagesOf } from "./project.js";

/** Each case is a source, then a part of each message that it gets. */
function describeRule(rule: RuleName, cases: [source: string | Files, ...parts: string[]][]) {
  describe(rule, () => {
    test.each(cases)("%j", async (source, ...parts) => {
      expect(await messagesOf(rule, source)).toEqual(parts.map((part) => expect.stringContaining(part)));
    });
  });
}

describeRule("invalid-template", [
  ['dynamicSchema("a:<id");', "has no partner"],
  ['schema("<a><b>");', "run together"],
  ['schema("<a><b>", { escape: false });'],
  ['schema("<a><b:money>", { ...shared });'],
  ['schema("a:<id", { ...shared });', "has no partner"],
  ['schema("a:<b:money>");', "unknown kind"],
  ['schema("<a:code><b>", { kinds: { code: { write: String, width: 2 } } });'],
  ['import { hash } from "keyschema/hash"; schema("<a:hash><b>", { kinds: { hash } });'],
  ['import { code } from "codes"; schema("<a:code><b>", { kinds: { code } });'],
  ['import { month } from "keyschema/kinds"; schema("<a:month><b>", { kinds: { month } });'],
  ['import { list } from "keyschema/kinds"; schema("<a:list><b>", { kinds: { list } });', "run together"],
  ['schema("p:<locale>", { defaults: { local: "en" } });', "local names no placeholder"],
  ['schema("p:<n:int>", { defaults: { n: "one" } });', "<n:int> takes"],
  ['schema("p:<n:int>:<uid>", { fields: { uid: "id" }, defaults: { n: -1, id: 7n } });'],
  ['class P { @keyField("pid") id = 0 } schema(P)("p:<pid>", { defaults: { id: 0 } });'],
  ['schema("<a:code>", { kinds: { code: { write: toCode, width: 2 } }, defaults: { a: "Germany" } });'],
  ['schema("a", { ttl: 60 });', "ttl must be"],
  ['schema("a", { tll: "1m" });', "tll is not an option"],
  ['keyspace({ a: schema("a") }, { prefix: "<x>" });', "prefix is literal"],
]);

const PRODUCT = 'class Base { @keyField("sku") code = ""; } class Product extends Base { name = ""; }';

describeRule("unknown-field", [
  [
    'interface U { userId: 1 } schema<U>()("u:<user_idd>");',
    "<user_idd> names no field of U, which has userId",
  ],
  [
    'interface B { a: 1 } interface U extends B { userID: 1 } interface U { c: 1 } schema<U>()("<a>:<user_id>:<c>");',
  ],
  ['type U = { org: { id: 1 } }; schema<U>()("<org.id>:<org.slug>");', "<org.slug> names no field of U.org"],
  ['type U = { a: 1; b: 1 } | { a: 1 }; schema<U>()("<a>:<b>");', "<b>"],
  ['schema<Omit<{ a: 1; b: 1 }, "b"> & { c: 1 }>()("<a>:<b>:<c>");', "<b>"],
  ['schema<{ id: 1 }>()("<x>:<y>", { fields: { x: "id", y: "idd" } });', "<y>"],
  ['import { z } from "zod"; schema<z.infer<typeof u>>()("<x>"); schema<string & { brand: 1 }>()("b:<x>");'],
  ['interface U { userId: 1 } schema<U>()("u:{user-id}:{org-id}");', "{org-id} names no field"],
  ['interface U { [name: string]: 1 } schema<U>()("<x>");'],
  [`${PRODUCT} schema(Product)("<sku>:<name>:<price>");`, "<price> names no field of Product"],
  [`${PRODUCT} dynamicSchema("<sku>:<skuu>", { fields: fieldsOf(Product) });`, "<skuu>"],
  ['class P { id!: KeyField<number, "pid">; } schema(P)("p:<pid>");', 'add @keyField("pid")'],
  ['class P { @keyField("pid") id!: KeyField<number, "pid">; }'],
  ['class P { id!: KeyField<number, "pid">; } schema<P>()("p:<pid>", { fields: { pid: "id" } });'],
  [
    {
      "a.js":
        'const { schema } = require("keyschema"); class P { constructor() { this.id = 1; } } schema(P)("<id>:<x>");',
    },
    "<x>",
  ],
]);

const PAIR = '{ any: schema("u:<id>"), count: schema("u:count") }';

describeRule("overlap", [
  [`keyspace(${PAIR}, { prefix: "app:" });`, 'count and any (keys.ts:2) can both build "app:u:count"'],
  ['schema("u:<id:int>"); schema("u:count");'],
  [
    'import { month as m } from "keyschema/kinds"; schema("u:<at:m>", { kinds: { m } }); schema("u:current"); schema("u:2026-03");',
    "u:2026-03",
  ],
  ['schema("u:<id>", { defaults: { id: load() } }); schema("u:count");', "u:count"],
  [
    'const AREAS = ["book", "loan"] as const; schema(`${AREAS[0]}:<id>`); schema("book:newest");',
    "book:newest",
  ],
  [`keyspace(${PAIR}, { allow: [["count", "any"]] });`],
  [`keyspace(${PAIR}, { allow: known });`],
  [`keyspace(${PAIR}, { prefix: process.env.P }); schema("u:all");`, "count and any"],
  ['keyspace({ a: schema("<id>") }, { prefix: "u:" }); schema("u:count");', '"u:count"'],
  ['keyspace({ a: schema("u:<id>") }, { scope: "x" }); keyspace({ b: schema("u:n") }, { scope: "y" });'],
  [
    'keyspace({ a: schema("u:<id>") }, { scope: "x" }); keyspace({ b: schema("u:n") }, { scope: "x" });',
    "b and a",
  ],
  ['schema("u:<id>"); schema("u:<id>");'],
  [
    {
      "a_keyschema.ts": `${IMPORTS} schema("u:<id>");`,
      "b.ts": `/* @generated */ ${IMPORTS} schema("u:<other>");`,
      "c.ts": `${IMPORTS} schema("u:count");`,
    },
  ],
]);

describeRule("duplicate", [
  ['const a = schema("u:<id>"), b = dynamicSchema("u:<id>");', 'b and a (keys.ts:2) both declare "u:<id>"'],
  ['const a = schema("u:<id>"), b = a.withTtl("1m"); keyspace({ a }); keyspace({ b });'],
  ['const a = schema("u:<id>"); keyspace({ a, b: a.withTtl("1m") });', "b and a"],
  [
    'keyspace({ a: schema("u:<id>") }, { prefix: "1:" }); keyspace({ a: schema("u:<id>") }, { prefix: "2:" });',
  ],
]);

describeRule("unreadable-schema", [
  ["const a = dynamicSchema(load());", "The template of a is not one constant string"],
  ['["a:<id>"].map(dynamicSchema);', "dynamicSchema is not called directly"],
  ['schema.call(null, "a:<id>");', "schema is not called directly"],
  ['import("keyschema").then(({ schema }) => schema("a:<id>"));', "keyschema is imported without await"],
  ["(0, dynamicSchema)(load());", "is not one constant string"],
  ['console.log(schema("a:<id>").build({ id: 1 }), keyspace);'],
  ['const a = schema("a:<id>", { escape: isNew() });', "The escape option of a cannot be read"],
  ['const a = schema("a:<id>", options());', "The options of a cannot be read, so it is not compared"],
  ['const a = schema("<x><y>", options());', "The options of a cannot be read, so it is not listed"],
  ['import { code } from "codes"; const a = schema("<a:code>", { kinds: { code } });', "The kind code of a"],
  [
    'const make = () => ({ write: String, width: 2 as const }); schema("<a:k><b>", { kinds: { k: make() } });',
  ],
  ['const [escape] = [false] as const; schema("<a><b>", { escape, ttl: load(), meta: load() });'],
  ['dynamicSchema("a:<id");'],
  ['const a = schema("a:<l>", { defaults: { l: process.env.LANG } });', "A default of a is not constant"],
  ['schema("a:<at:date>", { defaults: { at: new Date("2026-01-01T10:00") } });', "A default"],
  ['import * as kinds from "keyschema/kinds"; schema("<a:hour><b:stringable>", { kinds });'],
]);

const POST = "interface Post { _id: string; author: { _id: string } }";

describeRule("suspicious-template", [
  ['schema("u:${id}");', "puts a $ before the value in every key: write <id>"],
  ['const T = "${env()}:u:<id>"; schema(T);', "${env()} in plain quotes stays in every key"],
  ['keyspace({ a: schema("a") }, { prefix: "${env}:" });', "use backticks"],
  ['const P = "u"; schema(`${P}:{id}`); schema(`a:\\${id}`); schema("b:$<id>"); schema("c:${<id>}");'],
  ['const a = schema<U>()("u:%d"); a.build(user); a.build(other);', "the values given at keys.ts:2"],
  [
    {
      "keys.ts": `${IMPORTS} export const keys = keyspace({ a: schema<U>()("u:%d") }, { prefix: "p:" });`,
      "use.js": 'const { a } = require("./keys").keys;\na.withTtl("1m").safeBuild({ id });',
    },
    "use.js:2",
  ],
  ['const a = schema<U>()("users:count"); a.build(); a.build({}); a.build(undefined); other.build(user);'],
  ['schema("u:<uid>", { fields: { id: "uid" } });', 'fields has id, which is no placeholder of "u:<uid>"'],
  [
    'const fields = { a: "x", b: "y", c: "z" }; schema("<a>", { fields }); schema("b:<b>", { fields });',
    "has c",
  ],
  [`${PRODUCT} dynamicSchema("p:<name>", { fields: fieldsOf(Product) });`],
  ['schema("u:{user-id}", { fields: { "user-id": "id" } });'],
  [
    `${POST} schema<Post>()("<id>:<author.id>");`,
    "<id> is matched to _id",
    "name the placeholder author._id",
  ],
  ['const load = () => ({ _id: "" }); schema<ReturnType<typeof load>>()("p:<id>");', "matched to _id"],
  ['class P { _slug = "" } schema(P)("p:<slug>");', "matched to _slug"],
  [`${POST} schema<Post>()("a:<_id>"); schema<Post>()("b:<id>", { fields: { id: "_id" } });`],
  ['schema<{ _id: 1; id: 1; userId: 1 }>()("<id>:<user_id>");'],
]);

describeRule("schema-in-function", [
  ['const f = (id) => { const T = "a:<id>"; return schema(T).build({ id }); };', "every call"],
  ['class C { key = schema("a"); static shared = schema("b"); }', '"a"'],
  ['function f(ttl) { return schema("a", { ttl }); }'],
  ['function f<T>() { return schema<T>()("a:<id>"); }'],
  ["function f(text) { return dynamicSchema(text); }"],
  ['let kept; const f = () => (kept ??= schema("a")); (() => schema("b"))();'],
]);

describeRule("glued-placeholder", [
  ['schema("user<id>:v2<n>:_<ok>");', "<id>", "<n>"],
  ['keyspace({ a: schema("<id>:a") }, { prefix: "app" });'],
]);

const TWO = `${IMPORTS} export const a = schema("a"), b = schema("b");`;
const KEYS = 'const keys = keyspace({ a: schema("a"), b: schema("b") });';

describeRule("unused-schema", [
  [{ "k.ts": TWO, "use.ts": 'import { a as x, b } from "./k"; x.build(); other.b;' }, "to b"],
  [{ "k.ts": TWO, "use.ts": 'import * as k from "./k"; type T = typeof k.a;' }, "to b"],
  [{ "k.ts": TWO, "use.ts": 'import * as k from "./k"; register(k);' }],
  [{ "k.ts": TWO, "use.js": 'const { a } = require("./k");' }, "to b"],
  [
    {
      "src/k.ts": TWO,
      "src/index.ts": 'export { a } from "./k";',
      "package.json": { main: "dist/index.js" },
    },
    "to b",
  ],
  [{ "src/k.ts": TWO, "package.json": { exports: { "./*": "./dist/*.js" } } }],
  [`${KEYS} keys.a.build();`, "to b"],
  [`${KEYS} identify(keys, key);`],
  [`${KEYS} keys[name].build();`],
  ['const a = schema("a").withTtl("1m"); function f(a) { return a; }', "to a"],
  ['const a = schema("a"); use(keyspace({ a }), schema("b"));'],
]);

describeRule("missing-ttl", [
  ['const a = schema("a"), b = schema("b", { ttl }), c = schema("c").withTtl("1m");', "a has no TTL"],
  ['const a = schema("a"); keyspace({ a: a.withTtl("1m") }); schema("b", shared);'],
]);

test("central turns outside-central-module on, with globs or plain paths", async () => {
  const names = ["src/keys/a.ts", "app/[id]/(x)/b.ts", "src/c.ts"];
  const files = Object.fromEntries(names.map((name) => [name, `${IMPORTS} schema("${name}");`]));
  const { findings } = await lintFiles(files, { central: ["./src/keys/**", "app/[id]/(x)"] });
  expect(findings).toMatchObject([{ rule: "outside-central-module", severity: "warning", file: "src/c.ts" }]);
});

test("a finding has its place and an example", async () => {
  const { findings } = await lintFiles({
    "a.ts": `${IMPORTS}use(schema("session:<project>:<device>"));`,
    "b.ts": `${IMPORTS}\r\nuse(schema("session:clock:<project>"));`,
  });
  expect(findings).toMatchObject([
    {
      rule: "overlap",
      severity: "error",
      file: "b.ts",
      line: 3,
      column: 5,
      example: expect.stringMatching(/^session:clock:./),
    },
  ]);
});

test.each([
  ["// keyschema-ignore", 0],
  ["// keyschema-ignore overlap, glued-placeholder -- in production", 0],
  ["/* keyschema-ignore glued-placeholder */\n// keyschema-ignore overlap", 0],
  ["// keyschema-ignore overlap -- not glued-placeholder", 1],
  ["// keyschema-ignore\n", 1],
  ["// keyschema-ignored", 1],
])("%j leaves %i findings", async (comment, count) => {
  expect(await messagesOf("glued-placeholder", `${comment}\nschema("user<id>");`)).toHaveLength(count);
});

describe("the samples of docs/lint-rules.md", () => {
  const page = readFileSync(new URL("../../docs/lint-rules.md", import.meta.url), "utf8");
  const sections = page.split(/^### /m).slice(1);

  test("cover every rule", () => {
    expect(sections.map((section) => section.split("`")[1])).toEqual(RULE_NAMES);
  });

  const samples = sections.flatMap((section) => {
    const source = /^```js\n(.*?)^```/ms.exec(section)?.[1];
    return source ? [[section.split("`")[1] as RuleName, source] as const] : [];
  });
  test.each(samples)("%s", async (rule, source) => {
    const expected = Array.from(source.matchAll(/^ *\/\/ \^ (.*)/gm), (match) =>
      expect.stringContaining(match[1]!),
    );
    const files = { "keys.ts": `${IMPORTS.trim()} ${source}` };
    expect(await messagesOf(rule, files, { central: ["src/keys/**"] })).toEqual(expected);
  });
});
