import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, expect, it, vi } from "vitest";
import { memoryBackend } from "../../../src/store/backends/memory/index.js";
import type { Backend } from "../../../src/store/index.js";
import { testBackend } from "../../../src/store/testing/index.js";

const root = resolve(import.meta.dirname, "../../..");
const folder = mkdtempSync(join(tmpdir(), "keyschema-not-applicable-"));
symlinkSync(join(root, "node_modules"), join(folder, "node_modules"), "junction");
afterAll(() => rmSync(folder, { recursive: true }));

/** The suite's test functions, by title. */
function testsOf(create: () => Backend) {
  const tests = new Map<string, (context?: unknown) => Promise<void>>();
  testBackend("backend", create, {
    describe: (_, define) => define(),
    it: (title, _, run) => tests.set(title, run),
  });
  return tests;
}

function minimal(): Backend {
  const { get, set, delete: remove } = memoryBackend();
  return { get, set, delete: remove };
}

async function notesFor(create: () => Backend) {
  const notes: string[] = [];
  await Promise.all([...testsOf(create).values()].map((run) => run({ skip: (note) => notes.push(note) })));
  return notes.map((note) => note.replace("not applicable: the backend has no ", "")).sort();
}

/** Writes a test file that runs the suite on a backend without `list` and `health`. */
function suiteFile(name: string, preamble: string) {
  const source = (path: string) => JSON.stringify(join(root, "src/store", path, "index.ts"));
  writeFileSync(
    join(folder, name),
    `import { memoryBackend } from ${source("backends/memory")};
     import { testBackend } from ${source("testing")};
     ${preamble}
     testBackend("unlisted", () => ({ ...memoryBackend(), list: undefined }), { describe, it });`,
  );
  return name;
}

function node(...args: string[]) {
  const env = { ...process.env, KEYSCHEMA_NO_SKIPS: "1", NO_COLOR: "1" };
  return spawnSync(process.execPath, args, { cwd: folder, env, encoding: "utf8" });
}

const vitest = (file: string) =>
  node("node_modules/vitest/vitest.mjs", "run", file, `--reporter=${join(root, "scripts/skip-reporter.js")}`);

it("skips each test of a member that the backend lacks, and still closes it", async () => {
  const close = vi.fn(async () => {});
  expect(await notesFor(() => ({ ...minimal(), close }))).toEqual([
    ...Array(3).fill("getMany, setMany, deleteMany"),
    "health",
    ...Array(5).fill("list"),
    "ttl",
  ]);
  expect(close).toHaveBeenCalledTimes(testsOf(minimal).size);
});

it("runs the batch tests on a backend with just one batch member", async () => {
  const create = () => ({ ...memoryBackend(), getMany: undefined, setMany: undefined });
  expect(await notesFor(create)).toEqual(["health"]);
});

it("writes the note to standard error where the runner passes no context, as Jest does", async () => {
  const run = testsOf(minimal).get("health resolves, and harms no entry")!;
  // Jest would wait for a function with a parameter to call it.
  expect(run).toHaveLength(0);
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  await run();
  const written = write.mock.calls.flat();
  write.mockRestore();
  expect(written).toEqual([
    "backend > health resolves, and harms no entry: not applicable: the backend has no health\n",
  ]);
});

it("shows the note under node:test", () => {
  const file = suiteFile("node.mts", `import { describe, it } from "node:test";`);
  const { stdout, status } = node("--import=tsx", "--test-reporter=tap", file);
  expect(stdout.match(/# SKIP not applicable: the backend has no list$/gm)).toHaveLength(5);
  expect(status).toBe(0);
});

it("shows the note under Vitest, with fixtures too, and passes where no skip is allowed", () => {
  const preamble = `import { describe, test } from "vitest"; const it = test.extend({ fixture: 1 });`;
  const { stdout, status } = vitest(suiteFile("fixtures.test.ts", preamble));
  expect(stdout.match(/\(not applicable: the backend has no list\)$/gm)).toHaveLength(5);
  expect(stdout).not.toContain("Skipped:");
  expect(status).toBe(0);
});

it("does not hide a test that is skipped for another reason", () => {
  const preamble = `import { describe, it } from "vitest"; it("put off", ({ skip }) => skip("later"));`;
  const { stdout, status } = vitest(suiteFile("skipped.test.ts", preamble));
  expect(stdout).toContain("Skipped:\n  skipped.test.ts > put off\nFailed: KEYSCHEMA_NO_SKIPS");
  expect(status).toBe(1);
});
