import { createHash } from "node:crypto";
import { once } from "node:events";
import { connect, createServer, type AddressInfo } from "node:net";
import memjs from "memjs";
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { memcachedBackend } from "../../../../src/store/backends/memcached/index.js";
import { createStore } from "../../../../src/store/index.js";
import { testBackend } from "../../../../src/store/testing/index.js";
import { testOutage } from "../../../support/outage.js";
import { describeServer } from "../../../support/servers.js";

const DAY = 86_400;
const one = Uint8Array.of(1);
const open = (ports: number[], options = {}) =>
  memjs.Client.create(ports.map((port) => `127.0.0.1:${port}`).join(), {
    timeout: 30,
    retries: 1,
    logger: { log() {} },
    ...options,
  });

afterEach(() => void vi.restoreAllMocks());

it.each([undefined, "127.0.0.1", {}])("refuses %s as a client", (client) => {
  expect(() => memcachedBackend(client as never)).toThrow("takes a memjs client");
});

describeServer("memcached", "memcached", (server) => {
  let client: memjs.Client;
  // A default expiry, which must not reach the entries.
  beforeAll(() => void (client = open([server.port], { expires: 600 })));
  afterAll(() => client.close());
  const create = () => memcachedBackend(client);
  const stored = async (name: string) => (await client.get(name)).value?.toString("hex");

  /** By the server's own count; -1 is never. */
  async function secondsLeft(name: string) {
    const socket = connect(server.port, "127.0.0.1");
    socket.write(`mg ${name} t\r\n`);
    const [reply] = await once(socket, "data");
    socket.destroy();
    return Number(/ t(-?\d+)/.exec(String(reply))![1]);
  }

  /** Passes bytes both ways, but ends its first connection after `limit` bytes of reply. */
  async function faultyProxy(limit: number) {
    let connections = 0;
    const proxy = createServer((near) => {
      const far = near.pipe(connect(server.port, "127.0.0.1"));
      if (connections++) far.pipe(near);
      else far.once("data", (reply) => near.end(reply.subarray(0, limit)));
    }).listen(0, "127.0.0.1");
    await once(proxy, "listening");
    return { port: (proxy.address() as AddressInfo).port, close: () => void proxy.close() };
  }

  testBackend("conformance", create, { describe, it });

  it("stores an encoded key and an envelope", async () => {
    vi.spyOn(Date, "now").mockReturnValue(0x1000);
    await create().set("user:A", Uint8Array.of(0, 255), { ttlMs: 0x123000 });
    expect(await stored("user~3a~41")).toBe("01000000000012400000ff");
  });

  it("keeps a name of 250 bytes, and hashes a longer one", async () => {
    await create().set("k".repeat(250), one);
    await create().set("k".repeat(251), Uint8Array.of(2));
    const digest = createHash("sha256").update("k".repeat(251)).digest("hex");
    expect(await stored("k".repeat(250))).toBe("01000000000000000001");
    expect(await stored(`${"k".repeat(185)}.${digest}`)).toBe("01000000000000000002");
  });

  it("takes the largest value that the server does, and keeps it when refusing a larger", async () => {
    const limit = 1024 * 1024 - 68 - "big".length;
    await create().set("big", new Uint8Array(limit));
    const larger = new Uint8Array(limit + 1);
    await expect(create().set("big", larger)).rejects.toMatchObject({ code: "too_large" });
    expect((await create().get("big"))?.length).toBe(limit);
    await expect(
      memcachedBackend(client, { maxItemBytes: 2 << 20 }).set("big", larger),
    ).rejects.toMatchObject({
      code: "too_large",
      cause: expect.any(Error),
    });
    expect(() => memcachedBackend(client, { maxItemBytes: NaN })).toThrow(RangeError);
  });

  it("expires to the millisecond, and has the server keep the item for longer", async () => {
    const clock = vi.spyOn(Date, "now").mockReturnValue(1000);
    // The server's clock cannot be held, so the item is stored for longer than asked.
    const set = vi.spyOn(client, "set");
    set.mockImplementationOnce((name, value) => client.set(name, value, {}));
    await create().set("brief", one, { ttlMs: 300 });
    expect(set).toHaveBeenCalledWith("brief", expect.anything(), { expires: 3 });
    clock.mockReturnValue(1299);
    expect(await create().ttl("brief")).toBe(1);
    clock.mockReturnValue(1300);
    expect(await create().get("brief")).toBeUndefined();
  });

  it("gives the server a TTL of up to 30 days, and none for a longer or absent one", async () => {
    await create().set("month", one, { ttlMs: (30 * DAY - 2) * 1000 });
    await create().set("longer", one, { ttlMs: (30 * DAY - 2) * 1000 + 1 });
    await create().set("forever", one);
    expect(await secondsLeft("month")).toBeGreaterThan(29 * DAY);
    expect([await secondsLeft("longer"), await secondsLeft("forever")]).toEqual([-1, -1]);
  });

  it("reports another program's value, and listing, as errors", async () => {
    const store = createStore({ backend: create() });
    await client.set("foreign", "not an envelope", {});
    await expect(store.get("foreign")).rejects.toMatchObject({ code: "decode_failed" });
    const list = async () => store.list("a")[Symbol.asyncIterator]().next();
    await expect(list()).rejects.toMatchObject({ code: "unsupported" });
  });

  it.each([0, 40])("fails a read cut off after %i bytes, and reads the next one whole", async (limit) => {
    const value = new Uint8Array(100).fill(7);
    await create().set("cut", value);
    const proxy = await faultyProxy(limit);
    const proxied = open([proxy.port]);
    onTestFinished(proxy.close);
    onTestFinished(() => proxied.close());
    const backend = memcachedBackend(proxied);
    await expect(backend.get("cut")).rejects.toThrow("closed the connection");
    expect(await backend.get("cut")).toEqual(value);
  });

  it("is healthy only if every server is", async () => {
    const proxy = await faultyProxy(0);
    const pair = open([server.port, proxy.port]);
    onTestFinished(proxy.close);
    onTestFinished(() => pair.close());
    await expect(memcachedBackend(pair).health()).rejects.toThrow("closed the connection");
    await memcachedBackend(pair).health();
  });

  testOutage(server, () => createStore({ backend: create() }), { keepsData: false, lists: false });
});
