import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, readdirSync, rmSync, utimesSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, beforeEach, expect, it, onTestFinished } from "vitest";
import { fileBackend } from "../../../../src/store/backends/file/index.js";

const scratch = mkdtempSync(join(tmpdir(), "keyschema-file-"));
const script = join(scratch, "child.cjs");
const KEYS = ["a", "b", "c", "d"];
let dir: string;
let writes: string;
let backend: ReturnType<typeof fileBackend>;

beforeAll(() => {
  chmodSync(scratch, 0o755);
  const entryPoints = [join(import.meta.dirname, "file-child.ts")];
  buildSync({ entryPoints, outfile: script, bundle: true, platform: "node", packages: "external" });
});
beforeEach(() => {
  dir = mkdtempSync(join(scratch, "store-"));
  writes = join(dir, "keyschema-v1/writes");
  backend = fileBackend({ dir });
});
afterAll(() => rmSync(scratch, { recursive: true }));

function start(role: string, argument = "") {
  const child = spawn(process.execPath, [script, role, dir, argument], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  /** Resolves to the signal that ended the child: none if it had failed by itself. */
  const kill = async () => (child.kill("SIGKILL"), (await exited)[1]);
  onTestFinished(kill);
  return { working: once(child.stdout, "data"), kill };
}

async function expectWhole(key: string, fills: number[]) {
  const value = (await backend.get(key))!;
  expect(fills).toContain(value[0]);
  expect(Buffer.alloc(200_000, value[0]).equals(value)).toBe(true);
  return value[0]!;
}

async function listed() {
  const keys = [];
  for await (const key of backend.list("")) keys.push(key);
  return keys.sort();
}

it("keeps the old or the new value through 100 kills", { timeout: 180_000 }, async () => {
  const held = new Map(KEYS.map((key) => [key, 0]));
  for (const key of KEYS) await backend.set(key, new Uint8Array(200_000));
  for (let round = 1; round <= 100; round++) {
    const child = start("overwrite", String(round));
    await child.working;
    await setTimeout(round % 7);
    expect(await child.kill()).toBe("SIGKILL");
    for (const [key, old] of held) held.set(key, await expectWhole(key, [old, round]));
    expect([...held.values()]).toContain(round);
    expect(await listed()).toEqual(KEYS);
  }

  const [young, ...old] = readdirSync(writes);
  expect(old).not.toEqual([]);
  for (const name of old) utimesSync(join(writes, name), 0, 0);
  expect(await backend.sweep()).toBe(0);
  expect(readdirSync(writes)).toEqual([young]);
});

it("reads whole values and lists each key once while two processes write", async () => {
  for (const key of KEYS) await backend.set(key, new Uint8Array(200_000).fill(1));
  const children = [start("overwrite", "1"), start("overwrite", "2")];
  await Promise.all(children.map((child) => child.working));
  for (let round = 0; round < 50; round++) {
    for (const key of KEYS) await expectWhole(key, [1, 2]);
    expect(await listed()).toEqual(KEYS);
  }
  for (const child of children) expect(await child.kill()).toBe("SIGKILL");
});

it("loses no write to another process's sweep", async () => {
  await backend.set("a", Uint8Array.of(0), { ttlMs: 1 });
  const child = start("sweep");
  await child.working;
  for (let round = 0; round < 200; round++) {
    await backend.set("a", Uint8Array.of(0), { ttlMs: 1 });
    await backend.set("a", Uint8Array.of(round));
    await setTimeout(1);
    expect(await backend.get("a")).toEqual(Uint8Array.of(round));
  }
  expect(await child.kill()).toBe("SIGKILL");
});

it("reports a folder that cannot be written", () => {
  chmodSync(dir, 0o555);
  const output = execFileSync(process.execPath, [script, "write", dir, "unprivileged"]);
  expect(String(output)).toBe("EACCES EACCES\n");
});

const runUnder = (limit: string, ...args: string[]) =>
  String(execFileSync("sh", ["-c", `ulimit ${limit}; exec "$@"`, "sh", process.execPath, script, ...args]));

it("takes far more calls at once than the process may open files", () => {
  expect(runUnder("-n 100", "crowd", dir)).toBe("ok\n");
});

it("opens a folder by URL that takes no more bytes, and deletes from it", async () => {
  await backend.set("a", Buffer.from("7"));
  expect(runUnder("-f 0", "connect", dir)).toBe("7 backend_failed backend_failed ok\n");
  expect(await listed()).toEqual([]);
});

it("opens a read-only folder by URL, but not one that is missing and cannot be made", async () => {
  await backend.set("a", Buffer.from("7"));
  execFileSync("chmod", ["-R", "a=rX", dir]);
  onTestFinished(() => void execFileSync("chmod", ["-R", "u+w", dir]));
  const open = (path: string) =>
    String(execFileSync(process.execPath, [script, "connect", path, "unprivileged"]));
  expect(open(dir)).toBe("7 backend_failed backend_failed backend_failed\n");
  expect(open(join(dir, "missing"))).toBe("backend_failed\n");
});

it("keeps the old value when the system stops a write part-way", async () => {
  await backend.set("a", Uint8Array.of(1));
  const output = execFileSync("sh", [
    "-c",
    'ulimit -f 8; exec "$@"',
    "sh",
    process.execPath,
    script,
    "write",
    dir,
  ]);
  expect(String(output)).toBe("EFBIG ok\n");
  expect(await backend.get("a")).toEqual(Uint8Array.of(1));
  expect(readdirSync(writes)).toEqual([]);
});
