import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { lint, type LintOptions } from "../../src/lint/index.js";
import { writeLock } from "../../src/lint/run.js";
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
  [`<<<<<<< HEAD\n${golden}`, "is not valid JSON"],
  ['{ "version": 1, "schemas": [null] }', "restore it"],
])("a lock file that cannot be read is refused and kept: %#", async (text, part) => {
  const cwd = createProject({ ...SOURCES, [LOCK]: text });
  await expect(lint({ cwd })).rejects.toThrow(part);
  await expect(writeLock({ cwd })).rejects.toThrow(part);
  expect(lockText(cwd)).toBe(text);
});
