import { GetObjectCommand, ListObjectsV2Command, PutObjectCommand, type S3Client } from "@aws-sdk/client-s3";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, test } from "vitest";
import { s3Backend } from "../../../src/store/backends/s3.js";
import { createStore } from "../../../src/store/index.js";
import { bytes, listed } from "../../../src/store/testing/assertions.js";
import { testBackend } from "../../../src/store/testing/index.js";
import { testOutage } from "../../support/outage.js";
import { createBucket, s3Client } from "../../support/s3.js";
import { describeServer } from "../../support/servers.js";

const EXPIRY = "keyschema-expires-at";

test("the factory names a missing client or bucket", () => {
  expect(() => s3Backend(undefined as never, { bucket: "a" })).toThrow("takes an S3Client");
  expect(() => s3Backend(s3Client({ port: 0 }), { bucket: "" })).toThrow("name of a bucket");
});

for (const name of ["fauxqs", "ceph"]) {
  describeServer(name, `s3 on ${name}`, (server) => {
    let client: S3Client;
    beforeAll(() => void (client = s3Client(server)));
    afterAll(() => client.destroy());

    async function open() {
      const Bucket = await createBucket(client);
      const backend = s3Backend(client, { bucket: Bucket });
      return {
        backend,
        store: createStore({ backend }),
        get: (Key: string) => client.send(new GetObjectCommand({ Bucket, Key })),
        put: (Key: string, Metadata: Record<string, string> = {}) =>
          client.send(new PutObjectCommand({ Bucket, Key, Body: "1", Metadata })),
        names: async () =>
          (await client.send(new ListObjectsV2Command({ Bucket }))).Contents?.map(({ Key }) => Key).sort(),
      };
    }

    testBackend("conformance", async () => (await open()).backend, { describe, it });

    test("golden: an object is the value's bytes, with the expiry in its metadata", async () => {
      const { store, get } = await open();
      const before = Date.now();
      await store.set("user:1", { name: "Alice" }, { ttl: "10m" });
      const { Body, Metadata } = await get("user:1");
      expect(await Body!.transformToString()).toBe('{"name":"Alice"}');
      expect(Metadata).toEqual({ [EXPIRY]: expect.stringMatching(/^\d{13}$/) });
      const writtenAt = Number(Metadata![EXPIRY]) - 600_000;
      expect(writtenAt).toBeGreaterThanOrEqual(before);
      expect(writtenAt).toBeLessThanOrEqual(Date.now());

      await store.set("user:1", 2);
      expect((await get("user:1")).Metadata).toEqual({});
    });

    test("golden: object names", async () => {
      const golden = {
        "reports/dt=2025/é+😀.json": "reports/dt=2025/é+😀.json",
        "/a//b/": "%2Fa/%2Fb/",
        "../a/./b": "%2E./a/%2E/b",
        ".": "%2E",
        " ": "%20",
        "100%\\": "100%25%5C",
        "<a&'b\">": "%3Ca%26%27b%22%3E",
        "\0\r\n\u0085\u2028\uffff": "%00%0D%0A%C2%85%E2%80%A8%EF%BF%BF",
        "007": "007",
      };
      const keys = Object.keys(golden);
      const { backend, store, names } = await open();
      await store.setMany(keys.map((key) => [key, key]));
      expect(await names()).toEqual(Object.values(golden).sort());
      expect(await store.getMany(keys)).toEqual(keys);
      expect(await listed(backend, "")).toEqual(keys.sort());
      await store.deleteMany(keys);
      expect(await names()).toBeUndefined();
    });

    test.each([
      ["ASCII", "k".repeat(1024)],
      ["wide characters", `${"鍵".repeat(341)}k`],
      ["escapes", `${"%".repeat(341)}k`],
    ])("a name holds 1,024 bytes of %s, and no more", async (_, key) => {
      const { backend, store } = await open();
      await store.set(key, 1);
      for (const call of [store.set(`${key}k`, 2), store.get(`${key}k`), store.deleteMany([key, `${key}k`])])
        await expect(call).rejects.toMatchObject({ code: "invalid_key" });
      expect(await store.get(key)).toBe(1);
      expect(await listed(backend, key)).toEqual([key]);
    });

    test("an expired object is hidden until sweep removes it, and nothing else", async () => {
      const { backend, store, put, names } = await open();
      await put("a%20b", { [EXPIRY]: "1" });
      await put("not ours", { [EXPIRY]: "1" });
      await put("plain");
      await backend.set("live", bytes("1"), { ttlMs: Number.MAX_SAFE_INTEGER });
      expect(await store.getMany(["a b", "plain", "live"])).toEqual([undefined, 1, 1]);
      expect(await listed(backend, "")).toEqual(["live", "plain"]);
      expect(await store.sweep()).toBe(1);
      expect(await names()).toEqual(["live", "not ours", "plain"]);
    });

    test("an unreadable expiry is decode_failed, and is not swept", async () => {
      const { store, put, names } = await open();
      await put("a", { [EXPIRY]: "soon" });
      await expect(store.get("a")).rejects.toMatchObject({ code: "decode_failed" });
      await expect(store.sweep()).rejects.toMatchObject({ code: "decode_failed" });
      expect(await names()).toEqual(["a"]);
    });

    test("a missing bucket is never a miss", async () => {
      const backend = s3Backend(client, { bucket: "missing" });
      const calls = [
        () => backend.get("a"),
        () => backend.set("a", bytes("1")),
        () => backend.delete("a"),
        () => backend.deleteMany(["a"]),
        () => backend.ttl("a"),
        () => backend.health(),
        () => listed(backend, ""),
      ];
      for (const call of calls) await expect(call()).rejects.toMatchObject({ name: "NoSuchBucket" });
    });

    const create = () => createBucket(client, "outage");
    testOutage(
      server,
      async () => createStore({ backend: s3Backend(client, { bucket: await create() }) }),
      name === "fauxqs" ? { keepsData: false, afterRestart: create } : {},
    );
  });
}

// It keeps names as a tree of files, so it cannot pass the suite above. It does honour If-Match on a delete.
describeServer("seaweedfs", "s3 on seaweedfs", (server) => {
  test("a sweep spares a value that is written between its check and its delete", async () => {
    const [client, sweeper] = [s3Client(server), s3Client(server)];
    onTestFinished(() => [client, sweeper].forEach((each) => each.destroy()));
    const Bucket = await createBucket(client);
    const store = createStore({ backend: s3Backend(client, { bucket: Bucket }) });
    for (const Key of ["rewritten", "stale"])
      await client.send(new PutObjectCommand({ Bucket, Key, Body: "1", Metadata: { [EXPIRY]: "1" } }));

    sweeper.middlewareStack.add((next, { commandName }) => async (args) => {
      if (commandName === "DeleteObjectCommand") await store.set("rewritten", 2);
      return next(args);
    });
    expect(await s3Backend(sweeper, { bucket: Bucket }).sweep()).toBe(1);
    expect(await store.getMany(["rewritten", "stale"])).toEqual([2, undefined]);
  });
});
