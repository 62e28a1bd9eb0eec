import { execFile, spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { installTarball, linkPackages, projectRoot, writeFiles } from "../support/packed.js";
import { describeServer } from "../support/servers.js";
import { extractExamples } from "./extract.js";
import { filesIn, pages, read } from "./pages.js";

const examples = [
  ...[...pages, ...filesIn("src", ".ts")].flatMap((file) => extractExamples(file, read(file))),
  ...filesIn("examples", ".ts").map((name) => ({
    name,
    source: read(name),
    runs: true,
    needsRedis: false,
    errors: [],
  })),
].map((example, index) => ({ ...example, file: `example${index}` }));

let folder: string;
let diagnostics: string[];

beforeAll(() => {
  ({ folder } = installTarball());
  const { devDependencies } = JSON.parse(read("package.json"));
  linkPackages(folder, Object.keys(devDependencies));
  const compilerOptions = {
    strict: true,
    module: "nodenext",
    target: "es2022",
    types: ["node"],
    skipLibCheck: true,
  };
  writeFiles(folder, {
    "tsconfig.json": JSON.stringify({ compilerOptions }),
    ...Object.fromEntries(examples.map(({ file, source }) => [`${file}.ts`, source])),
  });
  const tsc = join(projectRoot, "node_modules/typescript/bin/tsc");
  diagnostics = spawnSync(process.execPath, [tsc], { cwd: folder, encoding: "utf8" }).stdout.split(
    /^(?=\S)/m,
  );
});
afterAll(() => rmSync(folder, { recursive: true }));

const run = (file: string, env = {}) =>
  promisify(execFile)(process.execPath, [`${file}.js`], { cwd: folder, env: { ...process.env, ...env } });

test.concurrent.each(examples)("$name", async ({ file, runs, needsRedis, errors }) => {
  const found = diagnostics.filter((text) => text.startsWith(`${file}.ts(`));
  expect(found).toEqual(errors.map(({ line }) => expect.stringContaining(`${file}.ts(${line},`)));
  errors.forEach(({ parts }, index) => parts.forEach((part) => expect(found[index]).toContain(part.trim())));
  if (runs && !needsRedis) await run(file);
});

describeServer("redis", "on a real Redis", (server) => {
  test.each(examples.filter(({ runs, needsRedis }) => runs && needsRedis))(
    "$name",
    async ({ file, source }) => {
      // Otherwise it would write to whatever listens on the default port of a contributor's machine.
      expect(source).toContain("new Redis(process.env.REDIS_URL");
      await run(file, { REDIS_URL: server.url });
    },
  );
});

test("the README's first example is one that runs on Redis", () => {
  expect(examples[0]).toMatchObject({ name: expect.stringMatching(/^README/), runs: true, needsRedis: true });
});

test("a comment that states a value becomes an assertion", () => {
  const [example] = extractExamples("page.md", "```ts\n1 + 1; // 3\nrun(); // prose\n```\n");
  expect(example!.source).toContain("assertEqual<unknown>(1 + 1, 3);\nrun(); // prose");
});
