import { GetItemCommand, PutItemCommand, ScanCommand, type DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { DynamoDBDocumentClient } from "@aws-sdk/lib-dynamodb";
import { getEventListeners } from "node:events";
import { afterAll, afterEach, beforeAll, describe, expect, it, test, vi } from "vitest";
import { dynamodbBackend } from "../../../../src/store/backends/dynamodb/index.js";
import { backOff } from "../../../../src/support/backoff.js";
import type { SdkItem } from "../../../../src/clients/aws/dynamodb-batches.js";
import { createStore } from "../../../../src/store/index.js";
import { bytes, listed } from "../../../../src/store/testing/assertions.js";
import { testBackend } from "../../../../src/store/testing/index.js";
import { createTable, dynamodbClient } from "../../../support/dynamodb.js";
import { testOutage } from "../../../support/outage.js";
import { describeServer } from "../../../support/servers.js";

const NOW = 1_900_000_000_250;
const value = bytes("value");
const setClock = (now: number) => vi.spyOn(Date, "now").mockReturnValue(now);
const skipWaits = () => vi.spyOn(Math, "random").mockReturnValue(0);

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

describeServer("dynalite", "DynamoDB", (server) => {
  let client: DynamoDBClient;
  let tables = 0;
  beforeAll(async () => {
    client = dynamodbClient(server);
    await createTable(client, "shared");
  });
  afterAll(() => client.destroy());

  /** A table of its own, and a client whose requests a test can watch or spoil. */
  async function setUp(pk = "pk") {
    const table = `table-${tables++}`;
    await createTable(client, table, pk);
    const real = client.send.bind(client);
    const send = vi.fn(real);
    const backend = dynamodbBackend({ send }, { table, pk });
    return {
      table,
      real,
      send,
      backend,
      store: createStore({ backend }),
      put: (Item: SdkItem) => real(new PutItemCommand({ TableName: table, Item })),
      item: async (key: string) =>
        (await real(new GetItemCommand({ TableName: table, Key: { [pk]: { S: key } } }))).Item,
      storedKeys: async () =>
        (await real(new ScanCommand({ TableName: table }))).Items!.map((item) => item[pk]!.S).sort(),
    };
  }

  testBackend("conformance", () => dynamodbBackend(client, { table: "shared" }), { describe, it });

  test("the stored layout is fixed", async () => {
    const { store, item } = await setUp();
    setClock(NOW);
    await store.set("user:1", { name: "Alice" }, { ttl: "10m" });
    await store.setMany([["user:2", 2]]);
    expect(await item("user:1")).toEqual({
      pk: { S: "user:1" },
      value: { B: bytes('{"name":"Alice"}') },
      expires_at: { N: "1900000601" },
      expires_at_ms: { N: "1900000600250" },
    });
    expect(await item("user:2")).toEqual({ pk: { S: "user:2" }, value: { B: bytes("2") } });
  });

  test("expiry is exact, and falls back on the seconds", async () => {
    const { backend, put } = await setUp();
    setClock(NOW);
    await backend.set("exact", value, { ttlMs: 10 });
    await put({ pk: { S: "seconds" }, value: { B: value }, expires_at: { N: "1900000001" } });
    for (const [key, left] of [
      ["exact", 10],
      ["seconds", 750],
    ] as const) {
      setClock(NOW + left - 1);
      expect([await backend.sweep(), await backend.ttl(key), await backend.get(key)]).toEqual([0, 1, value]);
      setClock(NOW + left);
      expect([await backend.get(key), await listed(backend, key), await backend.sweep()]).toEqual([
        undefined,
        [],
        1,
      ]);
    }
  });

  test("a key may have 2,048 bytes and no more", async () => {
    const { store } = await setUp();
    for (const key of ["k".repeat(2048), "é".repeat(1024)]) {
      await store.set(key, 1);
      expect(await store.getMany([key])).toEqual([1]);
      const past = `${key}k`;
      const calls = [
        store.get(past),
        store.set(past, 1),
        store.delete(past),
        store.getMany([past]),
        store.setMany([[past, 1]]),
        store.deleteMany([past]),
      ];
      await Promise.all(calls.map((call) => expect(call).rejects.toMatchObject({ code: "invalid_key" })));
    }
  });

  test("an item may have 400 KiB and no more", async () => {
    const { backend, put, storedKeys } = await setUp();
    const room = 409_600 - "pk".length - "a".length - "value".length;
    await expect(put({ pk: { S: "a" }, value: { B: new Uint8Array(room + 1) } })).rejects.toThrow(/size/);
    for (const [size, options] of [
      [room, {}],
      [room - 48, { ttlMs: 3_600_000 }],
    ] as const) {
      await backend.set("a", new Uint8Array(size), options);
      const past = new Uint8Array(size + 1);
      await expect(backend.set("a", past, options)).rejects.toMatchObject({ code: "too_large" });
      await expect(
        backend.setMany(
          [
            ["b", value],
            ["a", past],
          ],
          options,
        ),
      ).rejects.toMatchObject({ code: "too_large" });
      expect((await backend.get("a"))?.length).toBe(size);
    }
    expect(await storedKeys()).toEqual(["a"]);
  });

  test("batches are cut past 25 writes and 100 reads", async () => {
    const { backend, send } = await setUp();
    const keys = (length: number) => Array.from({ length }, (_, index) => `${index}`);
    for (const past of [0, 1]) {
      send.mockClear();
      await backend.setMany(keys(25 + past).map((key) => [key, value]));
      expect((await backend.getMany(keys(100 + past))).filter(Boolean)).toHaveLength(25 + past);
      expect(send).toHaveBeenCalledTimes(2 + 2 * past);
    }
  });

  test("large items come back over several consistent requests, and empty pages end nothing", async () => {
    const { table, backend, send } = await setUp();
    const keys = [..."abcdefg"];
    await backend.setMany(keys.map((key) => [key, new Uint8Array(400_000).fill(key.charCodeAt(0))]));
    send.mockClear();
    expect((await backend.getMany(keys)).map((each) => String.fromCharCode(each![0]!))).toEqual(keys);
    expect(send.mock.calls.length).toBeGreaterThan(1);
    for (const [{ input }] of send.mock.calls) expect(input.RequestItems[table].ConsistentRead).toBe(true);

    send.mockClear();
    for (const key of keys) expect(await listed(backend, key)).toEqual([key]);
    expect(send.mock.calls.length).toBeGreaterThan(2 * keys.length);
    await backend.get("a");
    for (const [{ input }] of send.mock.calls) expect(input.ConsistentRead).toBe(true);
  });

  test("unprocessed writes are sent again for as long as some get through", async () => {
    const { table, store, send, real, storedKeys } = await setUp();
    skipWaits();
    send.mockImplementation(async (command) => {
      const [first, ...rest] = command.input.RequestItems[table];
      command.input.RequestItems[table] = [first];
      await real(command);
      return { UnprocessedItems: { [table]: rest } };
    });
    const keys = [..."abcdefghijkl"];
    await store.setMany(keys.map((key) => [key, 1]));
    expect(await storedKeys()).toEqual(keys);
    await store.deleteMany(keys);
    expect(await storedKeys()).toEqual([]);
  });

  test("items that stay unprocessed fail the batch, and an abort ends the retries", async () => {
    const { store, backend, send } = await setUp();
    skipWaits();
    send.mockImplementation(async ({ input }) => ({
      UnprocessedItems: input.RequestItems,
      UnprocessedKeys: input.RequestItems,
    }));
    const Key = { pk: { S: "a" } };
    await expect(store.getMany(["a"])).rejects.toMatchObject({
      code: "backend_failed",
      cause: { unprocessed: [Key] },
    });
    await expect(store.deleteMany(["a"])).rejects.toMatchObject({
      code: "backend_failed",
      cause: { unprocessed: [{ DeleteRequest: { Key } }] },
    });
    expect(send).toHaveBeenCalledTimes(16);

    const controller = new AbortController();
    const call = backend.setMany([["a", value]], { signal: controller.signal });
    controller.abort();
    await expect(call).rejects.toBe(controller.signal.reason);
    expect(send).toHaveBeenCalledTimes(17);
    expect(send.mock.lastCall![1].abortSignal.aborted).toBe(true);
  });

  test("calls that share a signal leave no listener on it", async () => {
    const { backend } = await setUp();
    const { signal } = new AbortController();
    const calls = Array.from({ length: 12 }, () => backend.get("a", { signal }));
    expect(getEventListeners(signal, "abort")).toHaveLength(1);
    await Promise.all(calls);
    expect(getEventListeners(signal, "abort")).toHaveLength(0);
  });

  test("sweep spares an entry that is written again after its scan", async () => {
    const { backend, send, real, storedKeys } = await setUp();
    setClock(NOW);
    await backend.setMany(
      ["expired", "extended", "kept"].map((key) => [key, value]),
      { ttlMs: 1 },
    );
    setClock(NOW + 1);
    send.mockImplementation(async (command) => {
      const page = await real(command);
      if (!(command instanceof ScanCommand)) return page;
      await backend.set("extended", value, { ttlMs: 1000 });
      await backend.set("kept", value);
      return page;
    });
    expect(await backend.sweep()).toBe(1);
    expect(await storedKeys()).toEqual(["extended", "kept"]);
  });

  test("another program's item is not a miss, and is neither listed nor swept", async () => {
    const { store, backend, put } = await setUp();
    await put({ pk: { S: "text" }, value: { S: "1" } });
    await put({ pk: { S: "old" }, expires_at: { N: "1" } });
    await expect(store.get("text")).rejects.toMatchObject({ code: "decode_failed" });
    await expect(store.getMany(["text"])).rejects.toMatchObject({ code: "decode_failed" });
    expect([await listed(backend, ""), await backend.sweep()]).toEqual([[], 0]);
  });

  test.each(["key", "a.b #c"])("the partition key may be named %j", async (pk) => {
    const { backend } = await setUp(pk);
    setClock(NOW);
    await backend.set("a", value, { ttlMs: 1 });
    expect([await backend.getMany(["a"]), await listed(backend, "a")]).toEqual([[value], ["a"]]);
    setClock(NOW + 1);
    expect(await backend.sweep()).toBe(1);
  });

  test("a missing table or a wrong key name is a failure, not a miss", async () => {
    const missing = createStore({ backend: dynamodbBackend(client, { table: "missing" }) });
    const calls = [
      missing.get("a"),
      missing.getMany(["a"]),
      missing.delete("a"),
      missing.sweep(),
      missing.health(),
    ];
    const failure = { code: "backend_failed", cause: { name: "ResourceNotFoundException" } };
    await Promise.all(calls.map((call) => expect(call).rejects.toMatchObject(failure)));

    const backend = dynamodbBackend(client, { table: "shared", pk: "id" });
    for (const call of [
      () => backend.get("a"),
      () => backend.health(),
      () => listed(backend, "a"),
      () => backend.sweep(),
    ])
      await expect(call()).rejects.toThrow(/key/);
  });

  test("a document client stores the same items", async () => {
    const { table, item } = await setUp();
    const inner = dynamodbClient(server);
    const backend = dynamodbBackend(DynamoDBDocumentClient.from(inner), { table });
    await backend.set("a", value);
    expect(await item("a")).toEqual({ pk: { S: "a" }, value: { B: value } });
    expect([await backend.getMany(["a"]), await listed(backend, "a")]).toEqual([[value], ["a"]]);
    inner.destroy();
  });

  test("bad arguments are refused at once", () => {
    expect(() => dynamodbBackend({} as never, { table: "cache" })).toThrow(/takes a DynamoDBClient/);
    expect(() => dynamodbBackend(client, undefined as never)).toThrow(/table must/);
    for (const table of ["ab", "a".repeat(256), "a b c"])
      expect(() => dynamodbBackend(client, { table })).toThrow(/table must/);
    for (const table of ["abc", "a".repeat(255), "arn:aws:dynamodb:us-east-1:000000000000:table/cache"])
      expect(() => dynamodbBackend(client, { table })).not.toThrow();
    for (const pk of ["", "value", "expires_at"])
      expect(() => dynamodbBackend(client, { table: "cache", pk })).toThrow(/pk must/);
  });

  testOutage(server, () => createStore({ backend: dynamodbBackend(client, { table: "shared" }) }));
});

test("a backoff is a random part of a ceiling that doubles up to a second", async () => {
  vi.useFakeTimers();
  vi.spyOn(Math, "random").mockReturnValue(0.2);
  const waits: number[] = [];
  for (const retry of [0, 1, 2, 6, 2000]) {
    const start = Date.now();
    await Promise.all([backOff(retry), vi.runAllTimersAsync()]);
    waits.push(Date.now() - start);
  }
  expect(waits).toEqual([5, 10, 20, 200, 200]);
});

test("an aborted backoff rejects with the reason and leaves no timer", async () => {
  vi.useFakeTimers();
  const controller = new AbortController();
  const wait = backOff(5, controller.signal);
  controller.abort();
  await expect(wait).rejects.toBe(controller.signal.reason);
  expect(vi.getTimerCount()).toBe(0);
});
