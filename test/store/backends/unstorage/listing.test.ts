import { createRequire } from "node:module";
import kvDriver from "unstorage/drivers/cloudflare-kv-binding";
import r2Driver from "unstorage/drivers/cloudflare-r2-binding";
import memoryDriver from "unstorage/drivers/memory";
import overlayDriver from "unstorage/drivers/overlay";
import { afterAll, beforeAll, expect, it } from "vitest";
import { packagePath } from "../../../../scripts/servers/definitions/miniflare.js";
import { schema } from "../../../../src/index.js";
import { unstorageBackend } from "../../../../src/store/backends/unstorage/index.js";
import { createStore } from "../../../../src/store/index.js";
import { describeServer } from "../../../support/servers.js";

const CUT_SHORT = { code: "backend_failed", message: expect.stringMatching(/may be cut short.*first page/) };
const usersOn = (driver) =>
  createStore({ backend: unstorageBackend(driver) })
    .collection(schema("user:<id:int>"))
    .of();

/** Lists as a driver does that reads one page of S3. */
function firstPageOnly(name: string) {
  const driver = memoryDriver();
  return { ...driver, name, getKeys: async () => (await driver.getKeys("", {})).slice(0, 1000) };
}

async function fill(driver, count: number) {
  await usersOn(driver).setMany(Array.from({ length: count }, (_, id) => [{ id }, id]));
  return driver;
}

it.each(["s3", "cloudflare-r2-binding"])("fails a listing that fills a page of %s", async (name) => {
  expect(await usersOn(await fill(firstPageOnly(name), 999)).clear()).toBe(999);
  const driver = await fill(firstPageOnly(name), 1001);
  await expect(usersOn(driver).clear()).rejects.toMatchObject(CUT_SHORT);
  await expect(unstorageBackend(driver).sweep()).rejects.toMatchObject(CUT_SHORT);
  await expect(usersOn(overlayDriver({ layers: [memoryDriver(), driver] })).clear()).rejects.toMatchObject(
    CUT_SHORT,
  );
  expect(await usersOn(driver).get({ id: 0 })).toBe(0);
});

it("lists any number of names from another driver", async () => {
  expect(await usersOn(await fill(memoryDriver(), 1000)).clear()).toBe(1000);
});

it("asks UploadThing whether it has more", async () => {
  const driver = (hasMore: boolean) => ({
    ...firstPageOnly("uploadthing"),
    getInstance: () => ({ listFiles: async () => ({ hasMore, files: [] }) }),
  });
  expect(await usersOn(await fill(driver(false), 2)).clear()).toBe(2);
  await expect(usersOn(driver(true)).clear()).rejects.toMatchObject(CUT_SHORT);
});

it("refuses to list a driver that never gives a name", async () => {
  const driver = { ...memoryDriver(), name: "vercel-runtime-cache", getKeys: () => [] };
  await expect(usersOn(driver).clear()).rejects.toMatchObject({ code: "unsupported" });
});

describeServer("miniflare", "Cloudflare's drivers", () => {
  let miniflare;
  beforeAll(() => {
    const { Miniflare } = createRequire(import.meta.url)(packagePath);
    // `cf: false` keeps it from fetching a sample request from Cloudflare.
    const worker = { modules: true, script: "export default {}", cf: false, host: "127.0.0.1" };
    miniflare = new Miniflare({ ...worker, r2Buckets: ["R2"], kvNamespaces: ["KV"] });
  });
  afterAll(() => miniflare.dispose());

  it("clear the entries under a base", async () => {
    const r2 = r2Driver({ binding: await miniflare.getR2Bucket("R2"), base: "app" });
    const kv = kvDriver({ binding: await miniflare.getKVNamespace("KV"), base: "app" });
    for (const driver of [r2, kv]) {
      expect(await usersOn(await fill(driver, 3)).clear()).toBe(3);
      expect(await usersOn(driver).has({ id: 0 })).toBe(false);
    }
  });

  it("fail a page that R2 ended early", async () => {
    const bucket = await miniflare.getR2Bucket("R2");
    const binding = {
      get: (key) => bucket.get(key),
      put: (key, value) => bucket.put(key, value),
      delete: (key) => bucket.delete(key),
      list: (options) => bucket.list({ ...options, limit: 2 }),
    };
    const driver = await fill(r2Driver({ binding, base: "short" }), 3);
    await expect(usersOn(driver).clear()).rejects.toMatchObject(CUT_SHORT);
    expect(await usersOn(await fill(r2Driver({ binding, base: "whole" }), 2)).clear()).toBe(2);
  });
});
