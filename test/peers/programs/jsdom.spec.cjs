// Runs in Jest's jsdom environment, which hides many of Node's globals and has a Uint8Array of its own.
/* eslint-disable @typescript-eslint/no-require-imports -- Jest loads CommonJS */
const { pathToFileURL } = require("node:url");
const { schema } = require("keyschema");
const { hash } = require("keyschema/hash");
const { fileBackend } = require("keyschema/backends/file");
const { encrypted } = require("keyschema/encoders/encrypted");
const { gzip } = require("keyschema/encoders/gzip");
const { json } = require("keyschema/encoders/json");
const { createStore } = require("keyschema/store");
const { testBackend } = require("keyschema/testing");
const { memoryBackend } = require("keyschema/backends/memory");

const { describe, expect, it } = globalThis;

it("has no TextEncoder", () => expect(typeof TextEncoder).toBe("undefined"));

it.each([
  ["the defaults", {}],
  ["gzip and encryption", { encoder: encrypted(gzip(json()), { keys: [new Uint8Array(32)] }) }],
  ["files", { backend: fileBackend({ dir: pathToFileURL("cache") }) }],
])("stores values with %s", async (_, options) => {
  const store = createStore(options);
  const value = { text: "é\ufffd", at: new Date(0), bytes: Uint8Array.of(1) };
  await store.set("a", value, { ttl: "1m" });
  expect(await store.get("a")).toEqual(value);
  await store.setRaw("b", Buffer.of(0x22, 0xc3, 0x22));
  await expect(store.get("b")).rejects.toMatchObject({ code: "decode_failed" });
  await store.close();
});

it("has collections, with the fingerprints and hashes of any other host", async () => {
  const pageKey = schema("pagé:<url:hash>", { kinds: { hash } });
  const pages = createStore().collection(pageKey).of();
  expect(await pages.getOrSet({ url: "é" }, () => "text")).toBe("text");
  expect([pageKey.fingerprint, pageKey.build({ url: "é" })]).toEqual([
    "308cde56ee8e6cca",
    "pagé:f2886017e9c7abacf804b54d64787dce",
  ]);
  expect(await pages.clear()).toBe(1);
});

it("says why it cannot take this jsdom's signals", async () => {
  const reading = createStore().get("a", { signal: new AbortController().signal });
  await expect(reading).rejects.toThrow("that has throwIfAborted");
});

testBackend("memory", () => memoryBackend(), {
  describe,
  it: (name, { timeout }, run) => it(name, run, timeout),
});
