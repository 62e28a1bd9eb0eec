import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { createStorage } from "unstorage";
import fsDriver from "unstorage/drivers/fs";
import memoryDriver from "unstorage/drivers/memory";
import redisDriver from "unstorage/drivers/redis";
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from "vitest";
import { decodeKey, encodeKey } from "../../../../src/store/layout/key-encoding.js";
import { unstorageBackend } from "../../../../src/store/backends/unstorage/index.js";
import { createStore } from "../../../../src/store/index.js";
import { bytes, listed } from "../../../../src/store/testing/assertions.js";
import { testBackend } from "../../../../src/store/testing/index.js";
import { testOutage } from "../../../support/outage.js";
import { describeServer } from "../../../support/servers.js";

const root = mkdtempSync(join(tmpdir(), "keyschema-unstorage-"));
const folder = () => mkdtempSync(join(root, "fs-"));
const one = Uint8Array.of(1);
const setClock = (now: number) => vi.spyOn(Date, "now").mockReturnValue(now);

afterEach(() => void vi.restoreAllMocks());
afterAll(() => rmSync(root, { recursive: true }));

describe("key encoding", () => {
  it("is pinned", () => {
    expect(encodeKey("a-z_09:A./~é鍵😀")).toBe("a-z_09~3a~41~2e~2f~7e~e9~u9375~ud83d~ude00");
  });

  it("is safe, reversible and keeps prefixes", () => {
    const text = fc.oneof(fc.string(), fc.string({ unit: "binary" }));
    fc.assert(
      fc.property(text, text, (start, end) => {
        const name = encodeKey(start + end);
        expect(name).toMatch(/^[a-z0-9_~-]*$/);
        expect(decodeKey(name)).toBe(start + end);
        expect(name.startsWith(encodeKey(end))).toBe((start + end).startsWith(end));
        expect(name.startsWith(encodeKey(start))).toBe(true);
      }),
    );
  });

  it.each(["A", "a.b", "~", "~3", "~3A", "~61", "~u003a"])("does not decode %s", (name) => {
    expect(decodeKey(name)).toBeUndefined();
  });
});

testBackend("memory", () => unstorageBackend(memoryDriver()), { describe, it });
testBackend("fs", () => unstorageBackend(fsDriver({ base: folder() })), { describe, it });

it.each([undefined, memoryDriver, createStorage()])("refuses what is not a driver: %#", (driver) => {
  expect(() => unstorageBackend(driver as never)).toThrow("takes a driver");
});

it("stores text that unstorage's JSON parsing leaves alone", async () => {
  const driver = memoryDriver();
  const storage = createStorage({ driver });
  const backend = unstorageBackend({ ...driver, getItem: (key: string) => storage.getItem(key) });
  setClock(0x1000);
  await backend.set("user:A", bytes("42"), { ttlMs: 0x234 });
  expect(await storage.getItem("user~3a~41")).toBe("ks:AQAAAAAAABI0NDI=.");
  expect(await backend.get("user:A")).toEqual(bytes("42"));
});

it("uses a driver's own batch write, and reports its failure", async () => {
  const driver = memoryDriver();
  const setItems = vi.fn(async (items: { key: string; value: string }[]) => {
    for (const { key, value } of items) await driver.setItem!(key, value, {});
  });
  const backend = unstorageBackend({ ...driver, setItems });
  await backend.setMany(Array.from({ length: 101 }, (_, index) => [`${index}`, one]));
  expect(await listed(backend, "")).toHaveLength(101);
  setItems.mockRejectedValueOnce(new Error("refused"));
  await expect(backend.setMany([["a", one]])).rejects.toThrow("refused");
});

it("refuses a write that a read-only driver would drop", async () => {
  const backend = unstorageBackend(fsDriver({ base: folder(), readOnly: true }));
  await expect(backend.set("a", one)).rejects.toMatchObject({ code: "unsupported" });
});

it("takes a file name of 255 bytes, and refuses a longer one", async () => {
  const backend = unstorageBackend(fsDriver({ base: folder() }));
  await backend.set("k".repeat(255), one);
  await expect(backend.set("k".repeat(256), one)).rejects.toMatchObject({ code: "invalid_key" });
});

it("rejects with the errors that the fs driver resolves to", async () => {
  const base = join(folder(), "loop");
  symlinkSync(base, base);
  const backend = unstorageBackend(fsDriver({ base }));
  await expect(backend.get("a")).rejects.toMatchObject({ code: "ELOOP" });
  await expect(backend.delete("a")).rejects.toMatchObject({ code: "ELOOP" });
});

it("waits out a half-done write, and reports one that stays so", async () => {
  const driver = memoryDriver();
  const backend = unstorageBackend({
    ...driver,
    async setItem(key, value) {
      await driver.setItem!(key, value.slice(0, -1), {});
      await new Promise(setImmediate);
      await driver.setItem!(key, value, {});
    },
  });
  expect((await Promise.all([backend.set("a", one), backend.get("a")]))[1]).toEqual(one);
  await driver.setItem!("a", "ks:AQAAAAAAAAAAAQ", {});
  await expect(backend.get("a")).rejects.toMatchObject({ code: "decode_failed" });
});

it.each([
  ["azure-storage-blob", {}],
  ["custom", { confirmMisses: true }],
])("tells an outage from a miss on the %s driver, which hides it", async (name, settings) => {
  const driver = { ...memoryDriver(), name };
  const backend = unstorageBackend(driver, settings);
  await backend.set("a", one);
  expect(await backend.get("missing")).toBeUndefined();
  expect(await listed(backend, "")).toEqual(["a"]);
  vi.spyOn(driver, "getItem").mockReturnValue(null);
  await expect(backend.get("a")).rejects.toThrow("does not read back");
  vi.spyOn(driver, "setItem").mockRejectedValue(new Error("unreachable"));
  await expect(backend.getMany(["a"])).rejects.toThrow("unreachable");
  await expect(backend.health()).rejects.toThrow("unreachable");
});

it("sweeps only what has expired", async () => {
  const driver = memoryDriver();
  const backend = unstorageBackend(driver);
  setClock(1000);
  await backend.set("old", one, { ttlMs: 10 });
  await backend.set("live", one, { ttlMs: 11 });
  await driver.setItem!("foreign", "text", {});
  setClock(1010);
  expect(await backend.sweep()).toBe(1);
  expect(await driver.getKeys("", {})).toEqual(["live", "foreign"]);
});

it.each([1, 2])("sweep keeps a write made after its read number %i", async (moment) => {
  const driver = memoryDriver();
  const [sweeper, writer] = [unstorageBackend(driver), unstorageBackend(driver)];
  setClock(1000);
  await writer.set("a", one, { ttlMs: 1 });
  setClock(2000);
  const { getItem } = driver;
  let reads = 0;
  let written: Promise<void> | undefined;
  vi.spyOn(driver, "getItem").mockImplementation(async (key) => {
    const value = await getItem(key);
    if (++reads === moment) written = writer.set("a", Uint8Array.of(2));
    await new Promise(setImmediate);
    return value;
  });
  await sweeper.sweep();
  await written;
  expect(await writer.get("a")).toEqual(Uint8Array.of(2));
});

describeServer("redis", "the redis driver", (server) => {
  let driver: ReturnType<typeof redisDriver>;
  beforeAll(() => {
    const reconnection = { maxRetriesPerRequest: 0, retryStrategy: () => 50 };
    driver = redisDriver({ url: server.url, base: "app", ttl: 600, ...reconnection });
    driver.getInstance!().on("error", () => {});
  });
  afterAll(() => driver.dispose!());

  testBackend("conformance", () => unstorageBackend(driver), { describe, it });

  it("passes a TTL on, and turns off the driver's default without one", async () => {
    const redis = driver.getInstance!();
    await unstorageBackend(driver).set("a", one, { ttlMs: 3_600_000 });
    expect(await redis.ttl("app:a")).toBeGreaterThan(3000);
    await unstorageBackend(driver).set("a", one);
    expect([await redis.get("app:a"), await redis.ttl("app:a")]).toEqual(["ks:AQAAAAAAAAAAAQ==.", -1]);
  });

  testOutage(server, () => createStore({ backend: unstorageBackend(driver) }));
});
