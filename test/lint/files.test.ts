import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { lint, type LintOptions, UsageError } from "../../src/lint/index.js";
import { runLint } from "../../src/lint/run.js";
import { createProject, type Files, IMPORTS, lintFiles, templatesOf } from "./project.js";

/** Files that each declare a schema whose template is the file's name. */
const sources = (...names: string[]): Files =>
  Object.fromEntries(names.map((name) => [name, `${IMPORTS}schema(${JSON.stringify(name)});`]));

const IGNORING = {
  ...sources(
    "a.ts",
    "a.gen.ts",
    "out/b.ts",
    "pkg/b.gen.ts",
    "pkg/c.ts",
    "pkg/out/d.ts",
    "node_modules/x/e.js",
  ),
  ".git/HEAD": "",
  ".gitignore": "\ufeff*.gen.ts\r\nout/\r\n",
  "pkg/.gitignore": "!b.gen.ts\n/c.ts\n!out/",
};

test("nested ignore files are honoured, the nearest first", async () => {
  expect(await templatesOf(IGNORING)).toEqual(["a.ts", "pkg/b.gen.ts", "pkg/out/d.ts"]);
});

test("a path that is named is linted though ignored", async () => {
  expect(await templatesOf(IGNORING, { paths: ["out", "a.gen.ts"] })).toEqual(["a.gen.ts", "out/b.ts"]);
});

test("the ignore files above the current folder apply", async () => {
  const root = createProject({ ...IGNORING, ...sources("app/x.ts", "app/x.gen.ts") });
  expect((await lint({ cwd: join(root, "app") })).schemas).toMatchObject([{ file: "x.ts" }]);
});

test("links are followed once, and loops end", async () => {
  const root = createProject(sources("app/a.ts", "shared/b.ts", "c.ts"));
  const links = { up: "..", self: "self", "again.ts": "a.ts", one: "../shared", two: "../shared", gone: "x" };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(root, "app", name));
  const { schemas } = await lint({ cwd: join(root, "app") });
  expect(schemas.map(({ file }) => file)).toEqual(["a.ts", "../shared/b.ts"]);
});

test("project takes the files of a tsconfig and its references", async () => {
  const files = {
    ...sources("src/a.ts", "src/a.test.ts", "lib/b.ts", "c.ts"),
    "tsconfig.json": { include: ["src"], exclude: ["**/*.test.ts"], references: [{ path: "lib" }] },
    "lib/tsconfig.json": { references: [{ path: ".." }] },
  };
  expect(await templatesOf(files, { project: "." })).toEqual(["lib/b.ts", "src/a.ts"]);
});

test("the rest of the project still uses a folder's schemas and gives them a prefix", async () => {
  const files = {
    "package.json": {},
    "keys/a.ts": `${IMPORTS}export const a = schema("a");`,
    "main.ts": `${IMPORTS}import { a } from "./keys/a"; keyspace({ a }, { prefix: "p:" }); schema("bad<");`,
  };
  expect(await lintFiles(files, { paths: ["keys"] })).toMatchObject({
    schemas: [{ template: "p:a" }],
    findings: [],
  });
});

test("a file that does not parse is named, and the rest is linted", async () => {
  const { findings, schemas } = await lintFiles({
    "a.ts": "\nconst = ;",
    "b.js": `x = ${"[".repeat(50_000)}`,
    ...sources("c.ts"),
  });
  expect(findings).toMatchObject([
    { rule: "syntax-error", file: "a.ts", line: 2 },
    { rule: "syntax-error", file: "b.js", line: 1 },
  ]);
  expect(schemas).toHaveLength(1);
});

test("a source in UTF-16 with CRLF gives its lines", async () => {
  const cwd = createProject({ "a.ts": Buffer.from(`\ufeff${IMPORTS}schema("é<id>");\r\n`, "utf16le") });
  const { report, sourceLine } = await runLint({ cwd });
  expect(report.findings).toMatchObject([{ line: 2, column: 8 }]);
  expect(sourceLine("a.ts", 2)).toBe('schema("é<id>");');
});

test("a template in a legacy code page is reported", async () => {
  const { findings } = await lintFiles({ "a.ts": Buffer.from(`${IMPORTS}schema("café:<id>");`, "latin1") });
  expect(findings).toMatchObject([{ rule: "syntax-error", message: expect.stringContaining("not UTF-8") }]);
});

test("options override package.json rule by rule", async () => {
  const keyschema = { paths: "src", rules: { "missing-ttl": "error", "glued-placeholder": "off" } };
  const files = {
    ...sources("b.ts"),
    "src/a.ts": `${IMPORTS}schema("a<id>");`,
    "package.json": { keyschema },
  };
  const { findings } = await lintFiles(files, { rules: { "missing-ttl": "warning" } });
  expect(findings).toMatchObject([{ rule: "missing-ttl", severity: "warning", file: "src/a.ts" }]);
});

test.each<[string, Files, LintOptions?]>([
  ["nope does not exist", {}, { paths: ["nope"] }],
  ["no source file found in docs", { "docs/a.md": "" }, { paths: ["docs"] }],
  ["nope.json does not exist", {}, { project: "nope.json" }],
  ["tsconfig.json:2:", { "tsconfig.json": '{\n"include": [ }' }],
  ["base.json:1:", { "tsconfig.json": { extends: "./base.json" }, "base.json": "{ oops" }],
  ["Circularity", { "tsconfig.json": { extends: "./tsconfig.json" } }],
  ["package.json is not valid JSON", { "package.json": "{\n,\n}" }],
  ['no setting "rule"', { "package.json": { keyschema: { rule: {} } } }],
  ['no rule "toString"', { "package.json": { keyschema: { rules: { toString: "off" } } } }],
  ['rules.overlap must be "off"', { "package.json": { keyschema: { rules: { overlap: "warn" } } } }],
  ["maxWarnings must be a whole number", { "package.json": { keyschema: { maxWarnings: -1 } } }],
  ["give --central", {}, { rules: { "outside-central-module": "error" } }],
])("one line stops the run: %s", async (part, files, options) => {
  const error = await lintFiles({ "a.ts": "", ...files }, options).catch((error: unknown) => error);
  expect(error).toBeInstanceOf(UsageError);
  expect((error as Error).message.split("\n")).toEqual([expect.stringContaining(part)]);
});
