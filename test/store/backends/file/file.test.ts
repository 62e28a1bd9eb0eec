import { createHash } from "node:crypto";
import * as fs from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { fileBackend } from "../../../../src/store/backends/file/index.js";
import { createStore } from "../../../../src/store/index.js";
import { testBackend } from "../../../../src/store/testing/index.js";

vi.mock("node:fs/promises", async (original) => {
  const real = await original<typeof fs>();
  const { open, rename, mkdir, readFile } = real;
  return {
    ...real,
    open: vi.fn(open),
    rename: vi.fn(rename),
    mkdir: vi.fn(mkdir),
    readFile: vi.fn(readFile),
  };
});
const real = await vi.importActual<typeof fs>("node:fs/promises");

const scratch = await fs.mkdtemp(join(tmpdir(), "keyschema-file-"));
const newDir = () => fs.mkdtemp(join(scratch, "store-"));
afterAll(() => fs.rm(scratch, { recursive: true }));
afterEach(() => {
  vi.useRealTimers();
  vi.resetAllMocks();
});

testBackend("file", async () => fileBackend({ dir: await newDir() }), { describe, it });

describe("fileBackend", () => {
  const OLD = Uint8Array.of(1);
  const NEW = Uint8Array.of(2);
  let dir: string;
  let backend: ReturnType<typeof fileBackend>;
  beforeEach(async () => {
    dir = await newDir();
    backend = fileBackend({ dir });
  });

  function pathOf(key: string) {
    const id = createHash("sha256").update(key).digest("hex");
    return join(dir, "keyschema-v1", id.slice(0, 2), id);
  }
  async function listed() {
    const keys = [];
    for await (const key of backend.list("")) keys.push(key);
    return keys.sort();
  }
  async function filesIn(folder: string) {
    const files: Record<string, string> = {};
    for (const entry of await fs.readdir(folder, { recursive: true, withFileTypes: true })) {
      const path = join(entry.parentPath, entry.name);
      if (entry.isFile()) files[relative(folder, path)] = await fs.readFile(path, "hex");
    }
    return files;
  }
  async function setExpired(key: string) {
    vi.setSystemTime(0);
    await backend.set(key, OLD, { ttlMs: 1 });
    vi.useRealTimers();
  }

  it.each([undefined, ".cache", {}, { dir: "" }, { dir: 1 }, { dir: "a\0" }, { dir: new URL("data:,") }])(
    "refuses the options %j",
    (options) => {
      expect(() => fileBackend(options as never)).toThrow(TypeError);
      expect(() => fileBackend(options as never)).toThrow('"dir"');
    },
  );

  it("names an unknown option", () => {
    expect(() => fileBackend({ dir, ttl: 1 } as never)).toThrow('no option "ttl"');
  });

  it("writes and reads the golden folder", async () => {
    const golden = new URL("../../../golden/file-v1", import.meta.url);
    vi.setSystemTime(1_700_000_000_000);
    await backend.set("user:1", Buffer.from('{"name":"Alice"}'));
    await backend.set("сессия/7", new Uint8Array(), { ttlMs: 60_000 });
    expect(await filesIn(dir)).toEqual(await filesIn(join(import.meta.dirname, "../../../golden/file-v1")));
    backend = fileBackend({ dir: golden });
    expect(await listed()).toEqual(["user:1", "сессия/7"]);
    expect(await createStore({ backend }).get("user:1")).toEqual({ name: "Alice" });
    expect(await backend.ttl("сессия/7")).toBe(60_000);
  });

  it("gives any key a short lower-case name inside the folder", async () => {
    backend = fileBackend({ dir: pathToFileURL(join(dir, "a/b")) });
    const keys = [
      "../x",
      "..\\x",
      "CON",
      "con",
      "nul.txt",
      "a.",
      "a\0",
      "\ufeffa",
      "k".repeat(65_535),
    ].sort();
    for (const key of keys) await backend.set(key, OLD);
    expect(await listed()).toEqual(keys);
    const name = expect.stringMatching(/^a\/b\/keyschema-v1\/[0-9a-f]{2}\/[0-9a-f]{64}$/);
    expect(Object.keys(await filesIn(dir))).toEqual(keys.map(() => name));
  });

  it("refuses what it cannot store exactly", async () => {
    for (const key of ["é".repeat(32_768), "\ud800"]) {
      await expect(backend.set(key, OLD)).rejects.toMatchObject({ code: "invalid_key" });
    }
    await expect(backend.set("a", new Uint8Array(2 ** 30 + 1))).rejects.toMatchObject({ code: "too_large" });
  });

  it("leaves foreign files alone", async () => {
    await setExpired("a");
    const folders = ["", "keyschema-v1", "keyschema-v1/writes", relative(dir, dirname(pathOf("a")))];
    const foreign = folders.map((folder) => join(folder, "notes.tmp"));
    for (const name of foreign) {
      await fs.writeFile(join(dir, name), "");
      await fs.utimes(join(dir, name), 0, 0);
    }
    expect(await listed()).toEqual([]);
    expect(await backend.sweep()).toBe(1);
    expect(Object.keys(await filesIn(dir)).sort()).toEqual(foreign.sort());
  });

  it("reports any changed or missing byte, and another key's file", async () => {
    await backend.set("a", OLD);
    await backend.set("b", OLD);
    const whole = await fs.readFile(pathOf("a"));
    const damaged = [...whole.keys()].flatMap((at) => [
      whole.subarray(0, at),
      whole.map((byte, index) => (index === at ? byte ^ 1 : byte)),
    ]);
    for (const bytes of [...damaged, await fs.readFile(pathOf("b"))]) {
      await fs.writeFile(pathOf("a"), bytes);
      const message = expect.stringContaining(pathOf("a"));
      await expect(backend.get("a")).rejects.toMatchObject({ code: "decode_failed", message });
    }
  });

  it("sweeps past a damaged file, and then reports it", async () => {
    await setExpired("a");
    await backend.set("b", OLD);
    await fs.truncate(pathOf("b"));
    await expect(listed()).rejects.toMatchObject({ code: "decode_failed" });
    await expect(backend.sweep()).rejects.toMatchObject({ code: "decode_failed" });
    expect(Object.keys(await filesIn(dir))).toEqual([relative(dir, pathOf("b"))]);
  });

  it("does not take a file in place of the folder for a miss", async () => {
    await fs.writeFile(join(dir, "file"), "");
    await expect(fileBackend({ dir: join(dir, "file") }).get("a")).rejects.toMatchObject({ code: "ENOTDIR" });
  });

  it.each(["writeFile", "datasync"] as const)(
    "keeps the old value when %s finds the disk full",
    async (step) => {
      await backend.set("a", OLD);
      const before = await filesIn(dir);
      const cause = Object.assign(new Error("no space left on device"), { code: "ENOSPC" });
      vi.mocked(fs.open).mockImplementation(async (...args) =>
        Object.assign(await real.open(...args), { [step]: () => Promise.reject(cause) }),
      );
      const store = createStore({ backend });
      await expect(store.setRaw("a", NEW)).rejects.toMatchObject({ code: "backend_failed", cause });
      await expect(backend.health()).rejects.toBe(cause);
      expect(await filesIn(dir)).toEqual(before);
    },
  );

  it.each(["mkdir", "rename"] as const)("keeps a write that lands just before a sweep's %s", async (step) => {
    await setExpired("a");
    vi.mocked(fs[step]).mockImplementationOnce((async (...args: [string, never]) => {
      await backend.set("a", NEW);
      return real[step](...args);
    }) as never);
    expect(await backend.sweep()).toBe(0);
    expect(await backend.get("a")).toEqual(NEW);
  });

  it("does not sweep a key whose write has already looked for claims", async () => {
    await setExpired("a");
    let swept;
    vi.mocked(fs.rename).mockImplementationOnce(async (...args) => {
      swept = await backend.sweep();
      return real.rename(...args);
    });
    await backend.set("a", NEW);
    expect(swept).toBe(0);
  });

  it("lists lazily, and without reading values", async () => {
    for (let key = 0; key < 40; key++) await backend.set(String(key), new Uint8Array(10_000));
    const reads: { mock: { calls: unknown[][] } }[] = [];
    vi.mocked(fs.open).mockImplementation(async (...args) => {
      const file = await real.open(...args);
      reads.push(vi.spyOn(file, "read"));
      return file;
    });
    await backend.list("")[Symbol.asyncIterator]().next();
    expect(reads.length).toBeLessThan(5);
    expect(await listed()).toHaveLength(40);
    expect(new Set(reads.flatMap((read) => read.mock.calls.map((call) => call[2])))).toEqual(new Set([512]));
    expect(fs.readFile).not.toHaveBeenCalled();
  });
});
