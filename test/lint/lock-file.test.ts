import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { lint, type LintOptions } from "../../src/lint/index.js";
import { findSchemas, writeLock } from "../../src/lint/run.js";
import { createProject, type Files, IMPORTS, writeFiles } from "./project.js";

const LOCK = "keyschema.lock.json";
const golden = readFileSync(new URL(`../golden/${LOCK}`, import.meta.url), "utf8");
const USER = `${IMPORTS}export const user = schema("user:<id>");`;
const SOURCES = {
  "web/keys.ts": USER,
  "jobs/keys.ts": `${IMPORTS}keyspace({ job: schema("job:<id>", { escape: false }) }, { prefix: "{q}:" });`,
};
const lockText = (cwd: string) => readFileSync(join(cwd, LOCK), "utf8");

async function changesAfter(edits: Files, options?: LintOptions) {
  const cwd = createProject({ ...SOURCES, [LOCK]: golden, ...edits });
  return (await lint({ cwd, ...options })).findings.filter(({ rule }) => rule === "key-changed");
}

test("lock writes the golden file and nothing else", async () => {
  const cwd = createProject(SOURCES);
  expect(await writeLock({ cwd })).toEqual({ file: LOCK, count: 2 });
  expect(lockText(cwd)).toBe(golden);
  expect(readdirSync(cwd).sort()).toEqual(["jobs", LOCK, "web"]);
});

test.each<[string, Files]>([
  ["moving and renaming", { "web/keys.ts": "", "new.ts": USER.replace("const user", "const member") }],
  ["a new TTL or schema", { "web/keys.ts": `${USER.replace('>")', '>", { ttl: "1m" })')} schema("b");` }],
  ["a file that no longer parses", { "web/keys.ts": `/* ${USER}` }],
  ["a template that is no longer constant", { "web/keys.ts": USER.replace('"user:<id>"', "config.key") }],
  ["a lock file in UTF-16", { [LOCK]: Buffer.from(`\ufeff${golden.replaceAll("\n", "\r\n")}`, "utf16le") }],
])("%s is no change", async (_, edits) => {
  expect(await changesAfter(edits)).toEqual([]);
});

test.each<[Files, string]>([
  [{ "web/keys.ts": USER.replace("user:", "u:") }, 'user changed from "user:<id>" to "u:<id>"'],
  [{ "web/keys.ts": USER.replace('>")', '>", { escape: false })') }, 'to "user:<id>" with escape: false'],
  [{ "jobs/keys.ts": SOURCES["jobs/keys.ts"].replace("{q}", "q") }, 'to "q:job:<id>"'],
])("a change is reported at the schema: %#", async (edits, part) => {
  const file = Object.keys(edits)[0];
  expect(await changesAfter(edits)).toMatchObject([
    { file, line: 2, message: expect.stringContaining(part) },
  ]);
});

test("a schema that is gone is reported in the lock file, unless it lay outside the paths", async () => {
  expect(await changesAfter({ "web/keys.ts": "" })).toMatchObject([
    { file: LOCK, line: 5, template: "user:<id>" },
  ]);
  expect(await changesAfter({ "web/keys.ts": "" }, { paths: ["jobs"] })).toEqual([]);
  expect(await changesAfter({ "web/keys.ts": "", "new.ts": USER }, { paths: ["web"] })).toEqual([]);
});

test("locking one folder replaces only its entries", async () => {
  const cwd = createProject({ ...SOURCES, [LOCK]: golden });
  writeFiles(cwd, { "web/keys.ts": USER.replace("user:", "u:"), "jobs/keys.ts": "" });
  await writeLock({ cwd, paths: ["web"] });
  expect(lockText(cwd)).toBe(golden.replace("user:", "u:"));
});

test.each([
  [golden.replace('"version": 1', '"version": 2'), "upgrade keyschema"],
  [`<<<<<<< HEAD\n${golden}=======\n${golden}>>>>>>> main\n`, "has conflict markers: keep either side"],
  [`${golden}>>>>>>> main\n`, "has conflict markers"],
  [golden.slice(1), "is not valid JSON"],
  ['{ "version": 1, "schemas": [null] }', "restore it"],
])("a lock file that cannot be read is refused and kept: %#", async (text, part) => {
  const cwd = createProject({ ...SOURCES, [LOCK]: text });
  await expect(lint({ cwd })).rejects.toThrow(part);
  await expect(writeLock({ cwd })).rejects.toThrow(part);
  expect(lockText(cwd)).toBe(text);
});

const conflict = (ours: string, theirs: string) =>
  `<<<<<<< HEAD\n${ours}\n=======\n${theirs}\n>>>>>>> main\n`;
const PREFIXED = `${IMPORTS}import { P } from "./text"; keyspace({ a: schema("a") }, { prefix: P });`;

test.each<[string, Files]>([
  ["new.ts:2 has a syntax error ('*/' expected)", { "new.ts": `/* ${USER}` }],
  ["web/keys.ts:1 has a syntax error", { "web/keys.ts": "const = 1;" }],
  ["new.ts:2 has conflict markers", { "new.ts": IMPORTS + conflict("", 'schema("a");') }],
  ["new.ts:3 has conflict markers", { "new.ts": `${IMPORTS}/*\n${conflict("a", "b")}*/` }],
  ["a.vue:1 has conflict markers", { "a.vue": conflict("<p />", `<script>${USER}</script>`) }],
  [
    "new.ts:1 has a syntax error",
    {
      "kit.ts": 'export { schema as key } from "keyschema";',
      "new.ts": 'import { key } from "./kit"; /* key("a");',
    },
  ],
  ["text.ts:1 has a syntax error", { "new.ts": PREFIXED, "text.ts": '/* export const P = "a:";' }],
  [
    "deep.ts:1 has conflict markers",
    {
      "new.ts": PREFIXED,
      "text.ts": 'import { A } from "./deep"; export const P = A + ":";',
      "deep.ts": conflict('export const A = "a";', 'export const A = "b";'),
    },
  ],
])("lock refuses, and list warns, while %s", async (part, edits) => {
  const cwd = createProject({ ...SOURCES, [LOCK]: golden, ...edits });
  await expect(writeLock({ cwd })).rejects.toThrow(part);
  expect(lockText(cwd)).toBe(golden);
  if (edits["web/keys.ts"]) return;
  const lines: string[] = [];
  await findSchemas({ cwd }, (line) => lines.push(line));
  expect(lines).toEqual([expect.stringContaining(part)]);
});

test("a broken file that has nothing to do with the locked schemas does not stop lock", async () => {
  const cwd = createProject({
    ...SOURCES,
    "package.json": {},
    "a.ts": conflict("a", "b"),
    "b.js": "const = 1",
  });
  await writeLock({ cwd });
  writeFiles(cwd, { "web/keys.ts": `/* ${USER.replace("keyspace, ", "")}` });
  await writeLock({ cwd, paths: ["jobs"] });
  expect(lockText(cwd)).toBe(golden);
});

test("lock names the schemas that it leaves out, and keeps their entries", async () => {
  const source = `${USER.replace('"user:<id>"', "load()")}\nconst bad = schema("<a><b>");`;
  const cwd = createProject({ ...SOURCES, [LOCK]: golden, "web/keys.ts": source });
  const lines: string[] = [];
  await writeLock({ cwd }, (line) => lines.push(line));
  expect(lines).toEqual([
    expect.stringContaining("web/keys.ts:2: The template of user is not one constant string"),
    expect.stringContaining("web/keys.ts:3: bad is left out: <a> and <b> run together"),
  ]);
  expect(lockText(cwd)).toBe(golden);
});

const page = (defaults: string) => ({
  "web/keys.ts": `${IMPORTS}import * as kinds from "keyschema/kinds"; const LOCALE = "en";
    const page = schema("p:<user_locale>:<n>:<org.id>:<at:month>:<q:hash>:<tags:list>", { kinds, defaults: ${defaults} });`,
});
const DEFAULTS = `{ userLocale: LOCALE, n: 1, org: { id: 2 }, at: new Date("2026-03-01"), q: { a: 1, b: 2 }, tags: ["x"] }`;

test.each([
  ["LOCALE", '"de"', 'page changed its default for user_locale from "en" to "de"'],
  ["id: 2", "id: -2", 'org.id from "2" to "-2"'],
  ["03-01", "04-01", 'at from "2026-03" to "2026-04"'],
  ["b: 2", "b: 3", "default for q"],
  ['["x"]', "[]", 'tags from "x" to ""'],
  ["n: 1", 'n: "1"', undefined],
  ["03-01", "03-09", undefined],
  ["a: 1, b: 2", "b: 2, a: 1", undefined],
  ["n: 1,", "", undefined],
  ["LOCALE", "load()", undefined],
])("a default edited from %s to %s: %s", async (before, after, part) => {
  const cwd = createProject(page(DEFAULTS));
  await writeLock({ cwd });
  writeFiles(cwd, page(DEFAULTS.replace(before, after)));
  const changes = (await lint({ cwd })).findings.filter(({ rule }) => rule === "key-changed");
  expect(changes).toMatchObject(
    part ? [{ file: "web/keys.ts", message: expect.stringContaining(part) }] : [],
  );
});

test("only a schema with defaults has them in the lock file, and a partial lock keeps them", async () => {
  const cwd = createProject({
    ...SOURCES,
    "web/keys.ts": USER.replace('>")', '>", { defaults: { id: 0 } })'),
  });
  await writeLock({ cwd });
  await writeLock({ cwd, paths: ["jobs"] });
  const [user, job] = (JSON.parse(golden) as { schemas: object[] }).schemas;
  expect(JSON.parse(lockText(cwd))).toEqual({
    version: 1,
    schemas: [{ ...user, defaults: { id: "0" } }, job],
  });
});

test("a default of the user's own kind is locked by its value, and each scope has its own", async () => {
  const source = (first: string, second: string) => ({
    "keys.ts": `${IMPORTS}const kinds = { own: { write: (value) => value.code } };
      keyspace({ a: schema("<x:own>", { kinds, defaults: { x: { code: "${first}" } } }) }, { scope: "a" });
      keyspace({ b: schema("<x:own>", { kinds, defaults: { x: { code: "${second}" } } }) }, { scope: "b" });`,
  });
  const cwd = createProject(source("en", "de"));
  await writeLock({ cwd });
  writeFiles(cwd, source("de", "de"));
  const changes = (await lint({ cwd })).findings.filter(({ rule }) => rule === "key-changed");
  expect(changes).toMatchObject([
    { line: 3, message: expect.stringContaining("a changed its default for x") },
  ]);
});

test("a lock file in a legacy code page is refused, and a replacement character in UTF-8 is not", async () => {
  const cwd = createProject({ ...SOURCES, [LOCK]: Buffer.from(golden.replace("user:", "café:"), "latin1") });
  await expect(lint({ cwd })).rejects.toThrow(`${LOCK} is not UTF-8`);
  await expect(writeLock({ cwd })).rejects.toThrow(`${LOCK} is not UTF-8`);
  expect(await changesAfter({ [LOCK]: golden.replace("web/k", "web/\ufffd") })).toEqual([]);
});

test.each([
  ['keyspace({ user: schema("user:<id>") }, { prefix: OPTIONS[0] });', "warning"],
  ['const user = schema("user:<id>", { escape: OPTIONS[1] });', "warning"],
  ['keyspace({ user: schema("u:<id>") }, { prefix: OPTIONS[0] });', "error"],
  ['keyspace({ user: schema("user:<id>") }, { prefix: "app:" });', "error"],
])(
  "an entry that lacks only what the checker reads may be an older version's: %s",
  async (source, severity) => {
    const edits = { "web/keys.ts": `${IMPORTS}const OPTIONS = ["app:", false] as const; ${source}` };
    expect(await changesAfter(edits)).toMatchObject([{ severity, file: "web/keys.ts" }]);
  },
);
