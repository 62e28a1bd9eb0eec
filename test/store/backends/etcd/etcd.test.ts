import { Etcd3 } from "etcd3";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { etcdBackend } from "../../../../src/store/backends/etcd/index.js";
import { createStore } from "../../../../src/store/index.js";
import { bytes, listed, sameBytes } from "../../../../src/store/testing/assertions.js";
import { testBackend } from "../../../../src/store/testing/index.js";
import { testOutage } from "../../../support/outage.js";
import { describeServer } from "../../../support/servers.js";

const EXPIRED = Buffer.from("01000000000000000161", "hex");
const numbered = (count: number, length = 4) =>
  Array.from({ length: count }, (_, index) => `${index}`.padStart(length, "0"));

it.each([undefined, null, "etcd://127.0.0.1", {}])("refuses %s as a client", (client) => {
  expect(() => etcdBackend(client as never)).toThrow("takes an etcd3 client");
});

describeServer("etcd", "etcd", (server) => {
  let client: Etcd3;
  beforeAll(() => void (client = new Etcd3({ hosts: `http://127.0.0.1:${server.port}` })));
  afterAll(() => client.close());
  beforeEach(async () => void (await client.delete().all()));
  afterEach(() => void vi.restoreAllMocks());

  testBackend("conformance", () => etcdBackend(client), { describe, it });
  testBackend("in a namespace", () => etcdBackend(client.namespace("é/").namespace("b/")), { describe, it });

  it("pins the stored layout", async () => {
    vi.spyOn(Date, "now").mockReturnValue(1_700_000_000_000);
    const backend = etcdBackend(client.namespace("app/"));
    await backend.set("User:é", bytes("hi"));
    await backend.setMany([["ttl", bytes("hi")]], { ttlMs: 1500 });
    await backend.set("s", new Uint8Array(31_995));
    await backend.set("l", new Uint8Array(31_996));

    const { kvs } = await client.getAll().exec();
    expect(kvs.map(({ key, value, lease }) => [`${key}`, value.toString("hex", 0, 11), lease])).toEqual([
      ["app/User:é", "0100000000000000006869", "0"],
      ["app/l", "0200000000000000000000", "0"],
      ["app/s", "0100000000000000000000", "0"],
      ["app/ttl", "010000018bcfe56ddc6869", "0"],
    ]);
  });

  it.each([
    ["61", "62"],
    ["61ff", "62"],
    ["ff", "fe"],
  ])("lists and sweeps namespace %s, and not its neighbour", async (inside, outside) => {
    const namespace = client.namespace(Buffer.from(inside, "hex"));
    const neighbour = Buffer.from(outside, "hex");
    await client.put(neighbour).value(EXPIRED);
    await namespace.put("old").value(EXPIRED);
    const backend = etcdBackend(namespace);
    await backend.set("ours", bytes("1"));
    expect(await listed(backend, "")).toEqual(["ours"]);
    expect(await backend.sweep()).toBe(1);
    expect(await client.get(neighbour).buffer()).toEqual(EXPIRED);
  });

  it("holds the longest key with the largest value, and refuses one byte more of either", async () => {
    const backend = etcdBackend(client.namespace("ns"));
    const [key, value] = ["k".repeat(8190), new Uint8Array(1_500_000).fill(7)];
    await backend.set(key, value);
    await backend.setMany([[key, value]], { ttlMs: 3_600_000 });
    await expect(backend.set(`${key}k`, value)).rejects.toMatchObject({ code: "invalid_key" });
    const tooLarge = backend.setMany([
      ["small", bytes("1")],
      [key, new Uint8Array(1_500_001)],
    ]);
    await expect(tooLarge).rejects.toMatchObject({ code: "too_large" });
    expect(sameBytes(await backend.get(key), value)).toBe(true);
    expect(await backend.get("small")).toBeUndefined();
  });

  it.each([
    { count: 128, keyBytes: 4, valueBytes: 31_996 },
    { count: 129, keyBytes: 4, valueBytes: 40_000 },
    { count: 4, keyBytes: 4, valueBytes: 1_500_000 },
    { count: 520, keyBytes: 8192, valueBytes: 1 },
  ])("batches and lists $count entries of $keyBytes + $valueBytes bytes", async (size) => {
    const backend = etcdBackend(client);
    const keys = numbered(size.count, size.keyBytes);
    const valueOf = (index: number) => new Uint8Array(size.valueBytes).fill(index);
    await backend.setMany(keys.map((key, index) => [key, valueOf(index)]));

    const [missing, ...values] = await backend.getMany(["missing", ...keys]);
    expect(missing).toBeUndefined();
    expect(values.map((value, index) => sameBytes(value, valueOf(index)))).toEqual(keys.map(() => true));
    expect(await listed(backend, "")).toEqual(keys);
    await backend.deleteMany(keys);
    expect(await client.getAll().count()).toBe(0);
  });

  it("sweeps past a page, and leaves other programs' values", async () => {
    await Promise.all(numbered(520).map((key) => client.put(key).value(EXPIRED).exec()));
    await client.put("theirs").value("some other text");
    await client.put(Buffer.of(255)).value("not a UTF-8 key");
    const backend = etcdBackend(client);
    expect(await backend.sweep()).toBe(520);
    expect(await client.getAll().count()).toBe(2);
    expect(await listed(backend, "")).toEqual(["theirs"]);
    await expect(backend.get("theirs")).rejects.toMatchObject({ code: "decode_failed" });
    await expect(backend.getMany(["theirs"])).rejects.toMatchObject({ code: "decode_failed" });
  });

  it("sweeps no entry that is written after it was found expired", async () => {
    const backend = etcdBackend(client);
    for (const key of ["dead", "recreated", "rewritten"]) await client.put(key).value(EXPIRED);
    const txn = client.kv.txn.bind(client.kv);
    vi.spyOn(client.kv, "txn").mockImplementationOnce(async (request) => {
      const reply = await txn(request);
      await backend.delete("recreated");
      for (const key of ["recreated", "rewritten"]) await backend.set(key, bytes("new"));
      return reply;
    });
    expect(await backend.sweep()).toBe(1);
    expect(await client.getAll().keys()).toEqual(["recreated", "rewritten"]);
  });

  testOutage(server, () => createStore({ backend: etcdBackend(client) }));
});
