import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { posix } from "node:path";
import { promisify } from "node:util";
import { createClient, State, type Client } from "node-zookeeper-client";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { znodePath } from "../../../../src/store/backends/zookeeper/layout.js";
import { zookeeperBackend } from "../../../../src/store/backends/zookeeper/index.js";
import { createStore } from "../../../../src/store/index.js";
import { bytes, listed, sameBytes } from "../../../../src/store/testing/assertions.js";
import { testBackend } from "../../../../src/store/testing/index.js";
import { testOutage } from "../../../support/outage.js";
import { describeServer } from "../../../support/servers.js";

it.each([undefined, null, "zookeeper://127.0.0.1", {}])("refuses %s as a client", (client) => {
  expect(() => zookeeperBackend(client as never)).toThrow("takes a node-zookeeper-client client");
});

describeServer("zookeeper", "zookeeper", (server) => {
  let client: Client;
  let root: string;
  const unconnected = (chroot = "") => createClient(`127.0.0.1:${server.port}${chroot}`);
  const create = () => zookeeperBackend(client, { root });
  const dataAt = (path: string) => promisify<string, Buffer>(client.getData.bind(client))(path);
  const childrenOf = (path: string) => promisify<string, string[]>(client.getChildren.bind(client))(path);
  const mkdirp = (path: string) => promisify<string, string>(client.mkdirp.bind(client))(path);

  function connect(chroot = "") {
    const other = unconnected(chroot);
    other.connect();
    onTestFinished(() => other.close());
    return other;
  }

  async function setExpired(...keys: string[]) {
    const now = vi.spyOn(Date, "now").mockReturnValue(1);
    const written = create().setMany(
      keys.map((key) => [key, bytes("old")]),
      { ttlMs: 1 },
    );
    now.mockRestore();
    await written;
  }

  beforeAll(async () => {
    client = unconnected();
    client.connect();
    await once(client, "connected");
  });
  afterAll(() => client.close());
  beforeEach(() => void (root = `/tests/${randomUUID()}`));
  afterEach(() => void vi.restoreAllMocks());

  testBackend("conformance", create, { describe, it });

  it.each(["", "/", "a", "/a/", "/a//b", "/a/..", "/./a", "/a\0", "/🙂", "/\ud800", "/\uf8ff", "/\ufff0"])(
    "refuses the root %j",
    (root) => {
      expect(() => zookeeperBackend(client, { root })).toThrow("root must be a ZooKeeper path");
    },
  );

  it("takes a root with the characters next to those that the server refuses", async () => {
    const backend = zookeeperBackend(client, { root: `${root}/\u00a0\ud7ff\uf900\uffef` });
    await backend.set("a", bytes("hi"));
    expect(await backend.get("a")).toHaveLength(2);
  });

  it("pins the stored layout", async () => {
    vi.spyOn(Date, "now").mockReturnValue(1_700_000_000_000);
    const backend = zookeeperBackend(client);
    await backend.set("user:1", bytes("hi"));
    await backend.set("A/鍵", bytes("hi"), { ttlMs: 1500 });
    expect((await childrenOf("/keyschema")).sort()).toEqual(["43", "e7"].sort());
    expect((await dataAt("/keyschema/43/user~3a1")).toString("hex")).toBe("0100000000000000006869");
    expect((await dataAt("/keyschema/e7/~41~2f~u9375")).toString("hex")).toBe("010000018bcfe56ddc6869");
  });

  it("holds the longest key with the largest value, and refuses one byte more of either", async () => {
    const backend = create();
    const [key, value] = ["k".repeat(16_384), new Uint8Array(1_000_000).fill(7)];
    await backend.set(key, value);
    await backend.set(key, value);
    await expect(backend.set(`${key}k`, value)).rejects.toMatchObject({ code: "invalid_key" });
    const tooLarge = backend.setMany([
      ["small", bytes("1")],
      [key, new Uint8Array(1_000_001)],
    ]);
    await expect(tooLarge).rejects.toMatchObject({ code: "too_large" });
    expect(sameBytes(await backend.get(key), value)).toBe(true);
    expect(await backend.get("small")).toBeUndefined();
  });

  it("batches and lists more than a packet holds, of values and of one bucket's names", async () => {
    const keys = Array.from({ length: 70 }, (_, index) => `k${index}`);
    const bucket = posix.dirname(znodePath(root, "k0"));
    await Promise.all(keys.map((key) => mkdirp(`${bucket}/${key.padStart(16_000, "x")}`)));
    const backend = create();
    const value = new Uint8Array(20_000).fill(7);
    await backend.setMany(keys.map((key) => [key, value]));
    expect((await backend.getMany(keys)).filter((each) => sameBytes(each, value))).toHaveLength(70);
    expect(await listed(backend, "k")).toEqual(keys.sort());
  });

  it("works under a chroot, as a new client's first call", async () => {
    await mkdirp(root);
    const backend = zookeeperBackend(connect(root), { root: "/a/b" });
    await backend.set("key", bytes("1"));
    expect(await listed(backend, "")).toEqual(["key"]);
    expect(await listed(zookeeperBackend(client, { root: `${root}/a/b` }), "")).toEqual(["key"]);
    await expect(zookeeperBackend(connect("/absent")).set("key", bytes("1"))).rejects.toThrow("chroot");
  });

  it("sweeps what has expired, and leaves other programs' nodes", async () => {
    await setExpired("a", "b", "pinned");
    await mkdirp(`${znodePath(root, "pinned")}/sweep-left-behind`);
    await mkdirp(`${znodePath(root, "theirs")}/child`);
    await mkdirp(`${root}/00/Not a key`);
    const backend = create();
    expect(await backend.sweep()).toBe(3);
    await expect(dataAt(znodePath(root, "a"))).rejects.toMatchObject({ name: "NO_NODE" });
    expect(await listed(backend, "")).toEqual(["theirs"]);
    await expect(backend.get("theirs")).rejects.toMatchObject({ code: "decode_failed" });
    await expect(backend.delete("theirs")).rejects.toThrow("not this backend's");
  });

  describe.each(["rewritten", "recreated"])("an expired entry that is %s", (change) => {
    it.each([1, 2])("after the sweep's read number %i survives", async (racedRead) => {
      await setExpired("a");
      const other = zookeeperBackend(connect(), { root });
      async function race() {
        if (change === "recreated") await other.delete("a");
        await other.set("a", bytes("new"));
      }
      const getData = client.getData.bind(client);
      let reads = 0;
      vi.spyOn(client, "getData").mockImplementation((path, done) =>
        getData(path, (...reply) => {
          void Promise.resolve(++reads === racedRead && race()).then(() =>
            Reflect.apply(done, undefined, reply),
          );
        }),
      );
      expect(await create().sweep()).toBe(0);
      expect(await other.get("a")).toEqual(bytes("new"));
      expect(await childrenOf(znodePath(root, "a"))).toEqual([]);
    });
  });

  it("never sends a write that failed for want of a connection", async () => {
    const late = unconnected();
    await create().set("a", bytes("old"));
    const backend = zookeeperBackend(late, { root });
    await expect(backend.set("a", bytes("new"))).rejects.toThrow("DISCONNECTED");
    late.connect();
    onTestFinished(() => late.close());
    await once(late, "connected");
    expect(await backend.get("a")).toEqual(bytes("old"));
  });

  it("fails a call that gets no answer, and leaves no timer", async () => {
    vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
    onTestFinished(() => void vi.useRealTimers());
    const backend = create();
    await backend.get("a");
    expect(vi.getTimerCount()).toBe(0);

    vi.spyOn(client, "getData").mockImplementation(() => {});
    const silent = backend.get("a");
    vi.advanceTimersByTime(client.getSessionTimeout() + 1000);
    await expect(silent).rejects.toThrow("silent");

    const queued = backend.get("a");
    vi.spyOn(client, "getState").mockReturnValue(State.DISCONNECTED);
    vi.advanceTimersByTime(1000);
    await expect(queued).rejects.toThrow("DISCONNECTED");
    expect(vi.getTimerCount()).toBe(0);
  });

  testOutage(server, () => createStore({ backend: create() }));
});
