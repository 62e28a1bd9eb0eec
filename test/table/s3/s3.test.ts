import { readFileSync } from "node:fs";
import { GetObjectCommand, ListObjectsV2Command, PutObjectCommand, type S3Client } from "@aws-sdk/client-s3";
import { expect, onTestFinished, test, vi } from "vitest";
import { bigintNumber, entity } from "../../../src/table/index.js";
import { s3Table } from "../../../src/table/s3/index.js";
import { createBucket, s3Client } from "../../support/s3.js";
import { describeServer, type Server } from "../../support/servers.js";

const Counters = entity<{ group: string; id: string; count: number }>()({
  pk: "counter:<group>",
  sk: "<id>",
  indexes: { byId: { pk: "id:<id>" } },
});
const key = { group: "g", id: "a" };
const item = { ...key, count: 0 };
const NAME = "counter:g/a";
const increment = { add: { count: 1 } };
const ifAbsent = { if: { id: { exists: false } } };

interface Request {
  method: string;
  path: string;
  headers: Record<string, string>;
}
type Fault = (request: Request, send: () => Promise<unknown>) => Promise<unknown>;

const isSwap = ({ method, path, headers }: Request) =>
  method !== "GET" && !path.includes("probe") && ("if-match" in headers || "if-none-match" in headers);
const connectionReset = () => Object.assign(new Error("socket hang up"), { code: "ECONNRESET" });

/** Puts `fault` around each attempt of each request, inside the SDK's retries and before signing. */
function inject(client: S3Client, fault: Fault): void {
  client.middlewareStack.addRelativeTo(
    (next: (args: object) => Promise<unknown>) => (args: { request: Request }) =>
      fault(args.request, () => next(args)),
    { relation: "after", toMiddleware: "retryMiddleware" },
  );
}

async function setUp(server: Server, prefixes?: Record<string, string>) {
  function connect(fault?: Fault) {
    const client = s3Client(server);
    onTestFinished(() => client.destroy());
    if (fault) inject(client, fault);
    return client;
  }
  const client = connect();
  const Bucket = await createBucket(client);
  const open = (fault?: Fault) => Counters.on(s3Table(connect(fault), { bucket: Bucket, prefixes }));
  return {
    client,
    Bucket,
    open,
    counters: open(),
    write: (Key: string, Body: string | Buffer) => client.send(new PutObjectCommand({ Bucket, Key, Body })),
    names: async () =>
      ((await client.send(new ListObjectsV2Command({ Bucket }))).Contents ?? []).map(({ Key }) => Key),
  };
}

/** Serves a listing in pages of two. */
const shortPages: Fault = (request, send) => {
  const { query } = request as Request & { query: Record<string, string> };
  if (query["list-type"]) query["max-keys"] = "2";
  return send();
};

for (const name of ["fauxqs", "seaweedfs", "ceph"]) {
  describeServer(name, `s3Table on ${name}`, (server) => {
    test("reads and writes the golden object", async () => {
      const { client, Bucket, write } = await setUp(server);
      const value = {
        id: "ada",
        text: 'é "1e999"',
        count: 1.5,
        big: 12345678901234567891n,
        flag: true,
        nothing: null,
        bytes: Uint8Array.of(0, 255),
        words: new Set(["a"]),
        scores: new Set([1]),
        blobs: new Set([Uint8Array.of(1)]),
        nested: [{ $binary: "mine", $$number: 1, $ref: 2 }],
      };
      const Rich = entity<typeof value>()({
        pk: "rich#<id>",
        sk: "v1.0/a b",
        attributes: { big: bigintNumber },
      });
      const rich = Rich.on(s3Table(client, { bucket: Bucket }));
      const golden = readFileSync(new URL("../../golden/s3-table-v1/item.json", import.meta.url), "utf8");
      const Key = "rich#ada/v1.2E0.2Fa!20b";

      await write(Key, golden);
      expect(await rich.get({ id: "ada" })).toEqual(value);
      await write(Key, golden.replace(/{"\$number":"(\d+)"}/, "$1"));
      expect(await rich.get({ id: "ada" })).toEqual(value);

      await rich.put(value);
      const object = await client.send(new GetObjectCommand({ Bucket, Key }));
      expect(object.ContentType).toBe("application/json");
      expect(JSON.parse(await object.Body!.transformToString())).toEqual(JSON.parse(golden));
    });

    test("a match crosses listing pages, both ways, and lists no further than it is read", async () => {
      const { open } = await setUp(server);
      let listings = 0;
      const counters = open((request, send) => {
        if (request.method === "GET" && !request.path.includes("counter")) listings++;
        return shortPages(request, send);
      });
      const items = [..."abcde"].map((id) => ({ ...item, id }));
      await counters.putMany(items);
      await counters.match({ group: "g" })[Symbol.asyncIterator]().next();
      expect(listings).toBe(1);
      for (const reverse of [false, true]) {
        const first = await counters.match({ group: "g" }, { reverse, limit: 3 }).page();
        const rest = await counters.match({ group: "g" }, { reverse, limit: 3, cursor: first.cursor }).page();
        expect([...first.items, ...rest.items]).toEqual(reverse ? items.toReversed() : items);
      }
    });

    if (name === "fauxqs") {
      test("a listing in the order of a locale is sorted, or refused if it has several pages", async () => {
        const { open, counters } = await setUp(server);
        const items = [..."BDac"].map((id) => ({ ...item, id }));
        await counters.putMany(items);
        expect((await counters.match({ group: "g" }).page()).items).toEqual(items);
        await expect(open(shortPages).match({ group: "g" }).page()).rejects.toMatchObject({
          code: "unsupported",
        });
      });
    }

    test("of 50 writers with a table each, one creates the item and none loses an add", async () => {
      const { open, counters, names } = await setUp(server);
      const writers = Array.from({ length: 50 }, () => open());
      const puts = await Promise.all(
        writers.map((writer) => writer.put(item, ifAbsent).catch((error) => error.code)),
      );
      expect(puts.filter((code) => code !== "condition_failed")).toHaveLength(1);
      const updated = await Promise.all(writers.map((writer) => writer.update(key, increment)));
      expect(new Set(updated.map(({ count }) => count)).size).toBe(50);
      expect(await counters.get(key)).toMatchObject({ count: 50 });
      expect(await names()).toEqual([NAME]);
    });

    test("writers that share a table share a probe, and do not race", async () => {
      const { open } = await setUp(server);
      const paths = new Set<string>();
      let swaps = 0;
      const counters = open((request, send) => {
        paths.add(request.path);
        if (isSwap(request)) swaps++;
        return send();
      });
      await counters.put(item);
      await Promise.all(Array.from({ length: 10 }, () => counters.update(key, increment)));
      expect({ swaps, objects: paths.size }).toEqual({ swaps: 10, objects: 2 });
    });

    test("a write that always loses its race gives up", async () => {
      const { open, counters } = await setUp(server);
      await counters.put(item);
      const noWait = vi.spyOn(Math, "random").mockReturnValue(0);
      onTestFinished(() => noWait.mockRestore());
      let count = 0;
      const loser = open(async (request, send) => {
        if (isSwap(request)) await counters.put({ ...key, count: --count });
        return send();
      });
      await expect(loser.update(key, increment)).rejects.toMatchObject({ code: "backend_failed" });
      expect(await counters.get(key)).toMatchObject({ count: -50 });
    });

    test.each([
      { lost: "answer", then: "nothing", result: 1, stored: 1 },
      { lost: "answer", then: "update", result: 1, stored: 11 },
      { lost: "request", then: "update", result: 11, stored: 11 },
      { lost: "answer", then: "put", result: "backend_failed", stored: 10 },
    ])(
      "an add whose $lost is lost, followed by $then, is never applied twice",
      async ({ lost, then, result, stored }) => {
        const { open, counters } = await setUp(server);
        await counters.put(item);
        let swaps = 0;
        const unlucky = open(async (request, send) => {
          if (!isSwap(request) || swaps++) return send();
          if (lost === "answer") await send();
          if (then === "update") await counters.update(key, { add: { count: 10 } });
          if (then === "put") await counters.put({ ...key, count: 10 });
          throw connectionReset();
        });
        expect(
          await unlucky.update(key, increment).then(
            ({ count }) => count,
            (error) => error.code,
          ),
        ).toBe(result);
        expect(await counters.get(key)).toMatchObject({ count: stored });
      },
    );

    test("a create whose answer is lost has still won", async () => {
      const { open, counters } = await setUp(server);
      let swaps = 0;
      const unlucky = open(async (request, send) => {
        const answer = await send();
        if (isSwap(request) && !swaps++) throw connectionReset();
        return answer;
      });
      await unlucky.put(item, ifAbsent);
      expect(await counters.get(key)).toEqual(item);
    });

    test.each(["if-match", "if-none-match"])("a server that ignores %s is refused", async (header) => {
      const { open, names } = await setUp(server);
      const counters = open((request, send) => {
        delete request.headers[header];
        return send();
      });
      await expect(counters.put(item, ifAbsent)).rejects.toMatchObject({ code: "unsupported" });
      expect(await names()).toEqual([]);
      await counters.put(item);
      await expect(counters.update(key, increment)).rejects.toMatchObject({ code: "unsupported" });
      expect(await counters.remove(key)).toEqual(item);
    });

    // Only SeaweedFS honours If-Match on DELETE.
    if (name === "seaweedfs") {
      test("a remove tests its condition again after a race", async () => {
        const { open, counters, names } = await setUp(server);
        await counters.put(item);
        let swaps = 0;
        const remover = open(async (request, send) => {
          if (isSwap(request) && !swaps++) await counters.update(key, increment);
          return send();
        });
        await expect(remover.remove(key, { if: { count: { eq: 0 } } })).rejects.toMatchObject({
          code: "condition_failed",
        });
        expect(await remover.remove(key, { if: { count: { eq: 1 } } })).toMatchObject({ count: 1 });
        expect(await names()).toEqual([]);
      });
    } else {
      test("a remove with a condition and an index query are unsupported, and updates still work", async () => {
        const { counters, names } = await setUp(server);
        await counters.put(item);
        await expect(counters.remove(key, { if: { count: { eq: 0 } } })).rejects.toMatchObject({
          code: "unsupported",
        });
        await expect(counters.index("byId").match({ id: "a" }).page()).rejects.toMatchObject({
          code: "unsupported",
        });
        expect(await counters.update(key, increment)).toMatchObject({ count: 1 });
        expect(await names()).toEqual([NAME]);
      });
    }

    test("a foreign object is skipped, and a damaged one is invalid_item until it is replaced", async () => {
      const { counters, write } = await setUp(server);
      await write("counter:g/notes.txt", "not an item");
      const json = (changes: object) => JSON.stringify({ ...item, pk: "counter:g", sk: "a", ...changes });
      const damaged = [
        "{",
        "[]",
        json({ sk: "b" }),
        json({ count: { $number: "0x10" } }),
        Buffer.from(json({ note: "é" }), "latin1"),
      ];
      for (const body of damaged) {
        await write(NAME, body);
        await expect(counters.get(key)).rejects.toMatchObject({ code: "invalid_item" });
        await expect(counters.match({ group: "g" }).page()).rejects.toMatchObject({ code: "invalid_item" });
      }
      await counters.put(item);
      expect((await counters.match({ group: "g" }).page()).items).toEqual([item]);
    });

    async function expectFailures(counters: ReturnType<typeof Counters.on>, cause: unknown) {
      const calls = [
        counters.get(key),
        counters.put(item, ifAbsent),
        counters.remove(key),
        counters.match({ group: "g" }).page(),
      ];
      for (const result of await Promise.allSettled(calls))
        expect(result).toMatchObject({ reason: { code: "backend_failed", cause } });
    }

    // SeaweedFS keeps names as a tree of files, and makes a missing bucket on the first write.
    if (name !== "seaweedfs") {
      test("a prefix becomes a folder, apart from the partition of that name", async () => {
        const { client, Bucket, counters, names } = await setUp(server, { counter: "people/v1/" });
        const people = entity<{ id: string }>()({ pk: "people", sk: "<id>" }).on(
          s3Table(client, { bucket: Bucket }),
        );
        await counters.put(item, ifAbsent);
        await people.put({ id: "v1" });
        expect(await names()).toEqual(["people/v1", "people/v1/g/a"]);
        expect((await counters.match({ group: "g" }).page()).items).toEqual([item]);
        expect((await people.match({}).page()).items).toEqual([{ id: "v1" }]);
      });

      test("a name holds 1,024 bytes, and a longer one refuses its whole batch", async () => {
        const { counters, names } = await setUp(server);
        const ofSize = (bytes: number) => ({ ...item, id: "a".repeat(bytes - "counter:g/".length) });
        await expect(counters.putMany([item, ofSize(1025)])).rejects.toMatchObject({ code: "too_large" });
        expect(await names()).toEqual([]);
        await counters.put(ofSize(1024));
        expect((await counters.match({ group: "g", id: ofSize(1024).id }).page()).items).toEqual([
          ofSize(1024),
        ]);
      });

      test("a missing bucket is backend_failed, and the probe that it failed is made again", async () => {
        const { client } = await setUp(server);
        const counters = Counters.on(s3Table(client, { bucket: "made-later" }));
        await expectFailures(counters, { name: "NoSuchBucket" });
        await createBucket(client, "made-later");
        await counters.put(item, ifAbsent);
        expect(await counters.get(key)).toEqual(item);
      });
    }

    if (name === "fauxqs") {
      test("an outage is backend_failed, never a miss, and ends with it", async () => {
        const { client, Bucket, counters } = await setUp(server);
        await counters.put(item, ifAbsent);
        await server.stop();
        await expectFailures(counters, expect.any(Error));
        await server.start();
        await createBucket(client, Bucket);
        await counters.put(item, ifAbsent);
        expect(await counters.get(key)).toEqual(item);
      });
    }
  });
}
