// The real client, through a REST front to a real Redis. The service itself is not run.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { inspect } from "node:util";
import { runInNewContext } from "node:vm";
import { Redis } from "@upstash/redis";
import { build } from "esbuild";
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from "vitest";
import { redisBackend } from "../../../../src/store/backends/redis/index.js";
import { createStore } from "../../../../src/store/index.js";
import { onMasters } from "../../../support/redis.js";
import { describeServer } from "../../../support/servers.js";
import { startUpstashFront, UPSTASH_TOKEN } from "../../../support/upstash-front.js";

const everyByte = Uint8Array.from({ length: 256 }, (_, byte) => byte);

describeServer("redis", "@upstash/redis", (server) => {
  let front: Awaited<ReturnType<typeof startUpstashFront>>;
  beforeAll(async () => void (front = await startUpstashFront(server.port)));
  afterAll(() => front.close());
  beforeEach(() => onMasters(server, (node) => node.flushall()));
  const open = (options = {}) => new Redis({ url: front.url, token: UPSTASH_TOKEN, ...options });
  const storeOn = (client: Redis) => createStore({ backend: redisBackend(client) });

  describe.each([{}, { responseEncoding: "base64" }, { automaticDeserialization: false }])(
    "%o",
    (options) => {
      it("keeps exact bytes in Redis, and reads them alone and in a batch", async () => {
        const backend = redisBackend(open(options));
        const texts = ["", "OK", "1.0", "null", '{"a": 1}', "\uFEFFa", "\uFFFD"];
        const values = [everyByte, ...texts.map((text) => new TextEncoder().encode(text)), everyByte];
        const keys = values.map((_, index) => `k:${index}`);
        await backend.setMany(keys.map((key, index) => [key, values[index]!]));

        const [stored] = await onMasters(server, (node) => node.mgetBuffer(keys));
        // A backend may give a Buffer, so only the bytes are compared.
        const bytesOf = (read: (Uint8Array | null | undefined)[]) =>
          read.map((value) => value && new Uint8Array(value));
        expect(bytesOf(stored!)).toEqual(values);
        expect(bytesOf(await backend.getMany(keys))).toEqual(values);
        for (const [index, key] of keys.entries())
          expect(bytesOf([await backend.get(key)])).toEqual([values[index]]);
        expect(await backend.get("missing")).toBeUndefined();
      });

      it("lists keys that look like JSON as they are", async () => {
        const store = storeOn(open(options));
        const keys = ["1", "1e3", "null", "true", '"a"', "[1, 2]", "OK", "\uFEFFa"];
        await store.setMany(keys.map((key) => [key, 1]));
        const listed: string[] = [];
        for await (const key of store.list()) listed.push(key);
        expect(listed.sort()).toEqual(keys.sort());
      });
    },
  );

  it("shares keys and plain JSON with code that uses the client directly", async () => {
    const client = open();
    const store = storeOn(client);
    await client.set("theirs", { name: "Ada", tags: [1] });
    await store.set("ours", { name: "Bob" }, { ttl: "1m" });
    expect(await store.get("theirs")).toEqual({ name: "Ada", tags: [1] });
    expect(await client.get("ours")).toEqual({ name: "Bob" });
    expect(await client.ttl("ours")).toBeGreaterThan(30);
  });

  it("sends concurrent calls in one request, and text with no Lua", async () => {
    const backend = redisBackend(open());
    front.requests.length = 0;
    await Promise.all([backend.set("a", Uint8Array.of(49)), backend.get("a"), backend.delete("a")]);
    expect(front.requests.map((commands) => commands.map(([name]) => name))).toEqual([["SET", "GET", "DEL"]]);
  });

  it("does not take the reply to an aborted request for a miss or a write", async () => {
    const store = storeOn(open({ signal: AbortSignal.abort() }));
    for (const call of [() => store.get("a"), () => store.set("a", 1)])
      await expect(call()).rejects.toMatchObject({
        code: "backend_failed",
        message: expect.stringContaining("aborted"),
      });
  });

  it("keeps values out of errors", async () => {
    const cutShort = createServer((_, response) => response.end('[{"result":"s3cret'));
    await once(cutShort.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => cutShort.close().closeAllConnections());
    const url = `http://127.0.0.1:${(cutShort.address() as AddressInfo).port}`;

    for (const [options, reason] of [
      [{ token: "wrong" }, "WRONGPASS"],
      [{ url }, "not JSON"],
    ] as const) {
      const error = await storeOn(open(options))
        .set("a", "s3cret")
        .catch((error: unknown) => error);
      expect(error).toMatchObject({ code: "backend_failed", message: expect.stringContaining(reason) });
      expect(inspect(error, { depth: null })).not.toContain("s3cret");
    }
  });

  it("runs with no Node module and no Buffer, as on an edge host", async () => {
    const { outputFiles } = await build({
      entryPoints: ["src/store/backends/redis/index.ts"],
      bundle: true,
      write: false,
      platform: "browser",
      globalName: "bundle",
    });
    const bundled = runInNewContext(`${outputFiles[0]!.text}; bundle`, { TextEncoder, TextDecoder });
    const backend = (bundled.redisBackend as typeof redisBackend)(open());
    await backend.setMany([["a", everyByte]]);
    expect([...(await backend.get("a"))!]).toEqual([...everyByte]);
    expect((await backend.list("")[Symbol.asyncIterator]().next()).value).toBe("a");
  });
});
