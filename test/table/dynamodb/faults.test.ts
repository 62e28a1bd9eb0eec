// The real SDK, with its own retries, against dynalite behind a proxy that fails as AWS's documentation says.
import { DynamoDBClient, type DynamoDBClientConfig } from "@aws-sdk/client-dynamodb";
import { DynamoDBDocumentClient } from "@aws-sdk/lib-dynamodb";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { dynamodbBackend } from "../../../src/store/backends/dynamodb/index.js";
import { createStore } from "../../../src/store/index.js";
import { dynamoTable } from "../../../src/table/dynamodb/index.js";
import { entity } from "../../../src/table/index.js";
import { dynamoError, startAwsProxy, type Intercept } from "../../support/aws-proxy.js";
import { createTable } from "../../support/dynamodb.js";
import { describeServer } from "../../support/servers.js";

// A wait takes no time, and moves the clock by which a throttled table regains its capacity.
const clock = vi.hoisted(() => ({ ms: 0 }));
vi.mock("../../../src/support/backoff.js", () => ({
  backOff: async (retry: number) => void (clock.ms += Math.min(1000, 25 * 2 ** retry) / 2),
}));

interface Counter {
  id: string;
  n: number;
  log?: string[];
  tags?: Set<string>;
  text?: string;
}
const Counters = entity<Counter>()({ pk: "counter#<id>" });
type Bound = ReturnType<typeof Counters.on>;
const key = { id: "a" };
const item = { ...key, n: 0 };
const itemsUpTo = (length: number) => Array.from({ length }, (_, n) => ({ id: `${n}`, n }));
const unknown = {
  code: "backend_failed",
  outcomeUnknown: true,
  message: expect.stringContaining("the outcome is unknown"),
};
const throttled = dynamoError(400, "ProvisionedThroughputExceededException");

function connect({ port }: { port: number }, config?: DynamoDBClientConfig): DynamoDBClient {
  const client = new DynamoDBClient({
    endpoint: `http://127.0.0.1:${port}`,
    region: "us-east-1",
    defaultsMode: "legacy",
    credentials: { accessKeyId: "test", secretAccessKey: "test" },
    ...config,
  });
  onTestFinished(() => client.destroy());
  return client;
}

describeServer("dynalite", "DynamoDB's faults", (server) => {
  let tables = 0;

  /** `intercept` gets the writes and batches of `faulty`, and their count so far. */
  async function setUp(
    intercept: (request: Parameters<Intercept>[0], count: number) => ReturnType<Intercept>,
    config?: DynamoDBClientConfig,
  ) {
    const name = `table${++tables}`;
    await createTable(connect(server), name);
    const seen = { requests: 0 };
    const proxy = await startAwsProxy(server, (request) =>
      /^(Put|Update|Delete|Batch)/.test(request.operation)
        ? intercept(request, ++seen.requests)
        : request.forward(),
    );
    const client = connect(proxy, config);
    const open = (sender: Parameters<typeof dynamoTable>[0]) =>
      Counters.on(dynamoTable(sender, { name, sk: false }));
    return { name, client, seen, open, direct: open(connect(server)), faulty: open(client) };
  }

  const loseFirstAnswer: Parameters<typeof setUp>[0] = async ({ forward }, count) => {
    const answer = await forward();
    return count === 1 ? "cut" : answer;
  };

  describe("a write whose answer is lost", () => {
    test.each<[string, (counters: Bound) => Promise<unknown>, Counter | undefined]>([
      ["add", (counters) => counters.update(key, { add: { n: 10 } }), { ...key, n: 10 }],
      ["append", (counters) => counters.update(key, { append: { log: ["x"] } }), { ...item, log: ["x"] }],
      [
        "a versioned update",
        (counters) => counters.update(key, { set: { n: 1 } }, { if: { n: { eq: 0 } } }),
        { ...key, n: 1 },
      ],
      [
        "a put with a condition",
        (counters) => counters.put({ ...key, n: 1 }, { if: { n: { eq: 0 } } }),
        { ...key, n: 1 },
      ],
      ["remove", (counters) => counters.remove(key), undefined],
    ])("is sent once if it is %s", async (_, write, stored) => {
      const { direct, faulty, seen } = await setUp(loseFirstAnswer);
      await direct.put(item);
      await expect(write(faulty)).rejects.toMatchObject({ ...unknown, cause: { code: "ECONNRESET" } });
      expect(seen.requests).toBe(1);
      expect(await direct.get(key)).toEqual(stored);
    });

    test.each<[string, (counters: Bound) => Promise<unknown>, Counter]>([
      ["a plain put", (counters) => counters.put({ ...key, n: 1 }), { ...key, n: 1 }],
      [
        "set",
        (counters) => counters.update(key, { set: { text: "x" } }, { if: { n: { eq: 0 } } }),
        { ...item, text: "x" },
      ],
      [
        "an add to a set",
        (counters) => counters.update(key, { add: { tags: new Set(["x"]) } }),
        { ...item, tags: new Set(["x"]) },
      ],
      ["a batch", (counters) => counters.putMany([{ ...key, n: 1 }]), { ...key, n: 1 }],
    ])("is sent again if it is %s", async (_, write, stored) => {
      const { direct, faulty, seen } = await setUp(loseFirstAnswer);
      await direct.put(item);
      await write(faulty);
      expect(seen.requests).toBe(2);
      expect(await direct.get(key)).toEqual(stored);
    });

    test("does not report a create that won as condition_failed", async () => {
      const { direct, faulty } = await setUp(loseFirstAnswer);
      const create = () => faulty.put(item, { if: { id: { exists: false } } });
      await expect(create()).rejects.toMatchObject(unknown);
      expect(await direct.get(key)).toEqual(item);
      await expect(create()).rejects.toMatchObject({ code: "condition_failed", outcomeUnknown: false });
    });

    test("stays unknown when the second attempt is refused", async () => {
      const { direct, faulty } = await setUp(async ({ forward }, count) => {
        const answer = await forward();
        if (count > 1) return answer;
        await direct.remove(key);
        return "cut";
      });
      await direct.put(item);
      await expect(faulty.update(key, { set: { n: 1 } })).rejects.toMatchObject(unknown);
    });

    test.each(["a document client", "cacheMiddleware", "a strategy that retries everything"])(
      "is sent once through %s",
      async (kind) => {
        const retryStrategy = { retry: (next, args) => next(args).catch(() => next(args)) };
        const { direct, client, open } = await setUp(loseFirstAnswer, {
          cacheMiddleware: kind === "cacheMiddleware",
          ...(kind.includes("strategy") && { retryStrategy }),
        });
        const faulty = open(kind.includes("document") ? DynamoDBDocumentClient.from(client) : client);
        await direct.put(item);
        await expect(faulty.update(key, { add: { n: 10 } })).rejects.toMatchObject(unknown);
        expect(await faulty.update(key, { add: { n: 1 } })).toEqual({ ...key, n: 11 });
      },
    );
  });

  test("an add that was applied before a 500 is not sent again", async () => {
    const { direct, faulty } = await setUp(async ({ forward }) => {
      await forward();
      return dynamoError(500, "InternalServerError");
    });
    await direct.put(item);
    await expect(faulty.update(key, { add: { n: 10 } })).rejects.toMatchObject({
      ...unknown,
      cause: { name: "InternalServerError" },
    });
    expect(await direct.get(key)).toEqual({ ...key, n: 10 });
  });

  test("an add that was throttled is sent again, and is known to have failed if it always is", async () => {
    const { direct, faulty } = await setUp(({ forward }, count) => (count === 2 ? forward() : throttled), {
      maxAttempts: 2,
    });
    await direct.put(item);
    expect(await faulty.update(key, { add: { n: 10 } })).toEqual({ ...key, n: 10 });
    await expect(faulty.update(key, { add: { n: 10 } })).rejects.toMatchObject({
      code: "backend_failed",
      outcomeUnknown: false,
    });
  });

  test("an add that could not connect is tried again, and is known to have failed", async () => {
    const { direct } = await setUp(() => "cut");
    await direct.put(item);
    await server.stop();
    onTestFinished(() => server.start());
    // The first call may still find a connection that was open.
    await direct.get(key).catch(() => {});
    await expect(direct.update(key, { add: { n: 1 } })).rejects.toMatchObject({
      outcomeUnknown: false,
      cause: { code: "ECONNREFUSED", $metadata: { attempts: 4 } },
    });
  });

  describe("a batch", () => {
    /** A table that takes so many items a second. It throws when it can take none of a batch. */
    function limitedTo(perSecond: number): Intercept {
      const start = clock.ms;
      let used = 0;
      return async ({ operation, body, forward }) => {
        const [[table, asked]] = Object.entries<any>(JSON.parse(`${body}`).RequestItems) as [[string, any]];
        const reads = operation === "BatchGetItem";
        const all: unknown[] = reads ? asked.Keys : asked;
        const room = Math.min(all.length, Math.floor(perSecond * (1 + (clock.ms - start) / 1000)) - used);
        if (room <= 0) return throttled;
        used += room;
        const part = (list: unknown[]) => ({ [table]: reads ? { ...asked, Keys: list } : list });
        const answer = await forward(JSON.stringify({ RequestItems: part(all.slice(0, room)) }));
        if (room === all.length) return answer;
        const left = { [reads ? "UnprocessedKeys" : "UnprocessedItems"]: part(all.slice(room)) };
        return {
          ...throttled,
          status: 200,
          body: JSON.stringify({ ...JSON.parse(`${answer.body}`), ...left }),
        };
      };
    }
    const noSdkRetries = { maxAttempts: 1 };

    test("slows down to the table's pace, and finishes", async () => {
      const { direct, faulty, seen } = await setUp(limitedTo(100), noSdkRetries);
      const items = itemsUpTo(600);
      const start = clock.ms;
      await faulty.putMany(items);
      expect(await direct.getMany(items)).toEqual(items);
      // The table needs five seconds.
      expect(clock.ms - start).toBeLessThan(7000);
      expect(seen.requests).toBeLessThan(120);
      expect(await faulty.getMany(items)).toEqual(items);
    });

    test("finishes in the store too", async () => {
      const { name, client } = await setUp(limitedTo(50), noSdkRetries);
      const store = createStore({ backend: dynamodbBackend(client, { table: name }) });
      const keys = itemsUpTo(200).map(({ id }) => id);
      await store.setMany(keys.map((id) => [id, id]));
      expect(await store.getMany(keys)).toEqual(keys);
      await store.deleteMany(keys);
      expect((await store.getMany(keys)).filter(Boolean)).toEqual([]);
    });

    test.each(["ProvisionedThroughputExceededException", "ThrottlingException", "RequestLimitExceeded"])(
      "lists what is left after half a minute of %s",
      async (name) => {
        const { faulty } = await setUp(
          ({ body, forward }) => (body.includes('"counter#0"') ? dynamoError(400, name) : forward()),
          noSdkRetries,
        );
        const start = clock.ms;
        const error = await faulty.putMany(itemsUpTo(60)).catch((error) => error);
        expect(error).toMatchObject({ message: "DynamoDB left 25 of 60 items unprocessed", cause: { name } });
        expect(error.cause.unprocessed.map(({ PutRequest }) => +PutRequest.Item.n.N)).toEqual(
          itemsUpTo(25).map(({ n }) => n),
        );
        expect(clock.ms - start).toBeGreaterThan(25_000);
      },
    );

    test("lists what is left of every request after any other failure", async () => {
      const { name, client } = await setUp(({ body, forward }) =>
        body.includes('"30"') ? forward() : dynamoError(400, "AccessDeniedException"),
      );
      const store = createStore({ backend: dynamodbBackend(client, { table: name }) });
      const error = await store.deleteMany(itemsUpTo(60).map(({ id }) => id)).catch((error) => error);
      expect(error).toMatchObject({ code: "backend_failed", cause: { name: "AccessDeniedException" } });
      expect(error.cause.unprocessed).toHaveLength(35);
    });

    test("has a list of its own when calls share an error", async () => {
      const shared = new Error("no credentials");
      const backend = dynamodbBackend({ send: () => Promise.reject(shared) }, { table: "unused" });
      const errors = await Promise.all(["a", "b"].map((id) => backend.getMany([id]).catch((error) => error)));
      expect(errors.map(({ unprocessed }) => unprocessed)).toEqual([
        [{ pk: { S: "a" } }],
        [{ pk: { S: "b" } }],
      ]);
    });

    test.each<[string, Partial<Counter>, number]>([
      ["control characters", { text: "\u0001".repeat(120_000) }, 2],
      ["quotes", { text: '"'.repeat(350_000) }, 2],
      ["a long list", { log: Array(80_000).fill("") }, 4],
      ["plain text", { text: "x".repeat(400_000) }, 1],
    ])("of 25 large items with %s stays within 16 MB a request", async (_, fields, atMost) => {
      const sizes: number[] = [];
      let written = 0;
      const { faulty } = await setUp(({ body }) => {
        sizes.push(body.length);
        written += `${body}`.split("PutRequest").length - 1;
        return { ...throttled, status: 200, body: "{}" };
      });
      await faulty.putMany(itemsUpTo(25).map((each) => ({ ...each, ...fields })));
      expect(written).toBe(25);
      expect(Math.max(...sizes)).toBeLessThan(16_000_000);
      expect(sizes.length).toBeLessThanOrEqual(atMost);
    });
  });
});
