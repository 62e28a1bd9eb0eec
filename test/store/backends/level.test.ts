import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ClassicLevel } from "classic-level";
import { MemoryLevel } from "memory-level";
import { afterAll, afterEach, describe, expect, it, vi } from "vitest";
import { levelBackend } from "../../../src/store/backends/level.js";
import { createStore } from "../../../src/store/index.js";
import { testBackend } from "../../../src/store/testing/index.js";
import { testOutage } from "../../support/outage.js";
import type { Server } from "../../support/servers.js";

const dir = mkdtempSync(join(tmpdir(), "keyschema-level-"));
const disk = new ClassicLevel(dir);
const one = Uint8Array.of(1);
const setClock = (now: number) => vi.spyOn(Date, "now").mockReturnValue(now);

afterEach(() => void vi.restoreAllMocks());
afterAll(async () => {
  await disk.close();
  rmSync(dir, { recursive: true });
});

testBackend("classic-level", () => levelBackend(disk), { describe, it });
testBackend("memory-level", () => levelBackend(new MemoryLevel()), { describe, it });
testBackend(
  "a sublevel with other encodings",
  () => levelBackend(disk.sublevel("sub", { keyEncoding: "hex", valueEncoding: "json" })),
  { describe, it },
);

it.each([undefined, "./data", {}])("refuses %s as a database", (db) => {
  expect(() => levelBackend(db as never)).toThrow("takes an abstract-level database");
});

it("takes the LEVEL_NOT_FOUND of abstract-level 1 for a missing key", async () => {
  const db = new MemoryLevel();
  vi.spyOn(db, "get").mockRejectedValue(Object.assign(new Error("NotFound"), { code: "LEVEL_NOT_FOUND" }));
  const backend = levelBackend(db);
  expect(await backend.get("a")).toBeUndefined();
  expect(await backend.ttl("a")).toBeUndefined();
  await expect(backend.health()).resolves.toBeUndefined();
});

it("stores the key as UTF-8 and the value in an envelope", async () => {
  const db = disk.sublevel("golden");
  setClock(0x1000);
  await levelBackend(db).set("É:1", Uint8Array.of(0, 255), { ttlMs: 0x234 });
  await levelBackend(db).setMany([["a", one]]);
  expect(await db.iterator({ keyEncoding: "hex", valueEncoding: "hex" }).all()).toEqual([
    ["61", "01000000000000000001"],
    ["c3893a31", "01000000000000123400ff"],
  ]);
});

it("sweeps every page, and leaves live and foreign entries", async () => {
  const db = new MemoryLevel();
  const backend = levelBackend(db);
  setClock(1000);
  const entries = Array.from({ length: 2001 }, (_, index) => [`k${index}`, one] as const);
  await backend.setMany(entries, { ttlMs: 10 });
  await backend.set("live", one, { ttlMs: 11 });
  await db.put("foreign", "not an envelope");
  setClock(1010);
  expect(await backend.sweep()).toBe(2001);
  expect(await db.keys().all()).toEqual(["foreign", "live"]);
  await expect(backend.get("foreign")).rejects.toMatchObject({ code: "decode_failed" });
});

it.each(["its scan", "its second look"])("sweep keeps a write made after %s", async (moment) => {
  const db = new MemoryLevel();
  const [sweeper, writer] = [levelBackend(db), levelBackend(db)];
  setClock(1000);
  await writer.set("a", one, { ttlMs: 1 });
  setClock(2000);
  let written: Promise<void> | undefined;
  const write = () => (written ??= writer.set("a", Uint8Array.of(2)));
  const getMany = db.getMany.bind(db);
  vi.spyOn(db, "getMany").mockImplementation(async (keys, options) => {
    const values = await getMany(keys, options);
    void write();
    await new Promise(setImmediate);
    return values;
  });
  const swept = sweeper.sweep();
  if (moment === "its scan") void write();
  expect(await swept).toBe(moment === "its scan" ? 0 : 1);
  await written;
  expect(await writer.get("a")).toEqual(Buffer.of(2));
});

describe("a database that is closed and opened", () => {
  const server = { stop: () => disk.close(), start: () => disk.open() } as Server;
  testOutage(server, () => createStore({ backend: levelBackend(disk) }));
});
