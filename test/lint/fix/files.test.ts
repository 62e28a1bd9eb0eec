import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import picocolors from "picocolors";
import { expect, test } from "vitest";
import { writeChanges } from "../../../src/lint/fix/write.js";
import { formatDiff, summarizeFix } from "../../../src/lint/reporters/fix.js";
import { fixed, projectOf } from "./fixing.js";

const BEFORE = "// café\r\n\r\nexport const load = (id) => redis.get(`user:${id}`); // olé\r\n";
const AFTER = BEFORE.replace("`user:${id}`", () => "userKey.build({ id: `${id}` })").replace(
  "export",
  'import { userKey } from "./keys";\r\n\r\nexport',
);

test("each file keeps its encoding, its line endings and its mode", async () => {
  const encoders: Record<string, (text: string) => Buffer> = {
    "utf8.ts": (text) => Buffer.from(text),
    "marked.ts": (text) => Buffer.from(`\ufeff${text}`),
    "latin1.ts": (text) => Buffer.from(text, "latin1"),
    "utf16le.ts": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    "utf16be.ts": (text) => Buffer.from(text, "utf16le").swap16(),
  };
  const entries = Object.entries(encoders);
  const { cwd, fix, read } = projectOf(
    Object.fromEntries(entries.map(([name, encode]) => [name, encode(BEFORE)])),
  );
  chmodSync(join(cwd, "utf8.ts"), 0o750);
  await fix();
  for (const [name, encode] of entries) expect(readFileSync(join(cwd, name)), name).toEqual(encode(AFTER));
  expect(statSync(join(cwd, "utf8.ts")).mode & 0o777).toBe(0o750);
  expect(read("keys.ts")).not.toMatch(/[^\r]\n/);
});

test("a dry run changes nothing, and its diff gives what the fix does", async () => {
  const files = { "a.ts": BEFORE, "b c.ts": "export const f = (id) =>\n\tredis.get(`cart:${id}`)" };
  const dry = await fixed(files, { dryRun: true });
  expect(readdirSync(dry.cwd)).toEqual(["a.ts", "b c.ts", "package.json"]);
  const input =
    formatDiff(dry.report.diff!, picocolors.createColors(false)) + summarizeFix(dry.report).join("\n");
  execFileSync("git", ["apply", "--whitespace=nowarn"], { cwd: dry.cwd, input });
  const real = await fixed(files);
  for (const name of real.report.files) expect(dry.read(name)).toBe(real.read(name));
});

test("nothing is written if one file has changed since it was read", () => {
  const { cwd, read } = projectOf({ "a.ts": "a", "b.ts": "edited" });
  const change = (name: string) => ({
    path: join(cwd, `${name}.ts`),
    before: name,
    edits: [{ start: 0, end: 1, text: "x" }],
  });
  expect(() => writeChanges(cwd, [change("a"), change("b")])).toThrow("b.ts changed during the run");
  expect([read("a.ts"), readdirSync(cwd)]).toEqual(["a", ["a.ts", "b.ts", "package.json"]]);
});

test("what cannot be rewritten is left, with the reason and its place after the fix", async () => {
  const { cwd, fix } = projectOf({
    "a.ts": `export const PREFIX = "p";
redis.get(\`ok:\${id}\`);
redis.get(["a", id].filter(Boolean).join(":"));
let key = \`grows:\${id}\`; if (more) key += more; redis.get(key);
redis.get("b:" + /* why */ id);
const base = \`base:\${id}:\`; redis.get(base + name);
// keyschema-ignore hand-written-key
redis.get(\`ignored:\${id}\`);`,
    "b.vue": "<script setup>redis.get(`vue:${id}`)</script>",
    "c.js": "redis.get(`script:${id}`)",
    "d.ts": "export const d = redis.get(`broken:${id}`); {",
    "e.ts": "export const e = redis.get(`locked:${id}`);",
    "f.ts": Buffer.from("export const f = redis.get(`café:${id}`);", "latin1"),
  });
  chmodSync(join(cwd, "e.ts"), 0o444);
  expect(summarizeFix(await fix()).map((line) => line.replace(/ +/g, " "))).toEqual([
    "Rewrote 1 of 10 hand-written keys, changing 2 files",
    "Declared 1 schema in keys.ts",
    "Left 9 keys:",
    " a.ts:5:11 it joins a list whose items can vary",
    " a.ts:6:11 more text is added to it later",
    " a.ts:7:11 a comment inside it would be lost",
    " a.ts:8:39 its fixed text comes from elsewhere",
    " b.vue:1:25 it is in a Vue, Svelte or Astro component",
    " c.js:1:11 its file is a script with no imports or exports",
    " d.ts:1:28 its file has a syntax error",
    " e.ts:1:28 its file is read-only",
    " f.ts:1:28 its text is not UTF-8",
    "Add keyschema to the dependencies in package.json",
  ]);
});

test("removing an unused import keeps the comments in its list", async () => {
  const { read } = await fixed({
    "tsconfig.json": { compilerOptions: { noUnusedLocals: true } },
    "names.ts": 'export const A = "a", B = "b", C = "c", D = "d";',
    "a.ts": `import {\n  A,\n  // about B\n  B, // more\n  C /* c */,\n  D\n} from "./names";
export const load = (id: string) => redis.get(\`\${A}:\${C}:\${D}:\${id}\`, B);`,
  });
  expect(read("a.ts")).toContain('import {\n  // about B\n  B, // more\n   /* c */\n} from "./names";');
});

test("a key in a function that is sent to a browser is left", async () => {
  const { reasons } = await fixed({
    "a.ts": "export const load = (page, id) => page.evaluate((id) => redis.get(`user:${id}`), id);",
  });
  expect(reasons).toEqual(["its function runs in a browser, away from its file's imports"]);
});
