// The real SDK, with its own retries, against fauxqs behind a proxy that fails as AWS's documentation says.
import { ListObjectsV2Command } from "@aws-sdk/client-s3";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { s3Backend } from "../../../src/store/backends/s3.js";
import { entity } from "../../../src/table/index.js";
import { s3Table } from "../../../src/table/s3/index.js";
import { isSortName } from "../../../src/table/s3/sort-names.js";
import { s3Error, startAwsProxy, type AwsRequest, type Intercept } from "../../support/aws-proxy.js";
import { createBucket, s3Client } from "../../support/s3.js";
import { describeServer } from "../../support/servers.js";

vi.mock("../../../src/support/backoff.js", () => ({ backOff: () => Promise.resolve() }));

const Counters = entity<{ group: string; id: string; n: number }>()({ pk: "counter:<group>", sk: "<id>" });
const key = { group: "g", id: "a" };
const item = { ...key, n: 0 };
const NAME = "app/g/a";
const addTen = { add: { n: 10 } };
const ifAbsent = { if: { id: { exists: false } } };
const unknown = {
  code: "backend_failed",
  outcomeUnknown: true,
  message: expect.stringContaining("the outcome is unknown"),
};
const denied = s3Error(403, "AccessDenied");

describeServer("fauxqs", "S3's faults", (server) => {
  async function setUp(intercept: Intercept) {
    const client = s3Client(server);
    const proxied = s3Client(await startAwsProxy(server, intercept));
    onTestFinished(() => [client, proxied].forEach((each) => each.destroy()));
    const bucket = await createBucket(client);
    const settings = { bucket, prefixes: { counter: "app/" } };
    return {
      bucket,
      proxied,
      direct: Counters.on(s3Table(client, settings)),
      faulty: Counters.on(s3Table(proxied, settings)),
      names: async () =>
        ((await client.send(new ListObjectsV2Command({ Bucket: bucket }))).Contents ?? []).map(
          ({ Key }) => Key,
        ),
    };
  }

  /** Gives `fault` the first write to the item. */
  async function withFault(fault: Intercept) {
    const writes: AwsRequest[] = [];
    const setup = await setUp((request) => {
      const isWrite = /PUT|DELETE/.test(request.operation) && request.path.endsWith(NAME);
      return isWrite && writes.push(request) === 1 ? fault(request) : request.forward();
    });
    return { ...setup, writes };
  }

  test.each(["cut", s3Error(500, "InternalError")] as const)(
    "an add that was applied before %j is found, and not sent again",
    async (answer) => {
      const { direct, faulty, writes } = await withFault(({ forward }) => forward().then(() => answer));
      await direct.put(item);
      expect(await faulty.update(key, addTen)).toMatchObject({ n: 10 });
      expect(writes).toHaveLength(1);
    },
  );

  test("an add that lands after the call has ended is unknown, and is applied once", async () => {
    const { direct, faulty, writes } = await withFault(() => "cut");
    await direct.put(item);
    await expect(faulty.update(key, addTen)).rejects.toMatchObject(unknown);
    expect(writes).toHaveLength(1);
    await writes[0]!.forward();
    expect(await direct.get(key)).toMatchObject({ n: 10 });
  });

  test("an add that lands just after it was looked for is applied once", async () => {
    let late: AwsRequest | undefined;
    let landed = false;
    const { direct, faulty } = await setUp(async (request) => {
      if (request.operation === "PUT" && request.path.endsWith(NAME) && !landed) {
        if (late) return s3Error(409, "ConditionalRequestConflict");
        late = request;
        return "cut";
      }
      const answer = await request.forward();
      if (late && !landed) landed = !!(await late.forward());
      return answer;
    });
    await direct.put(item);
    expect(await faulty.update(key, addTen)).toMatchObject({ n: 10 });
    expect(await direct.get(key)).toMatchObject({ n: 10 });
  });

  test("an add is not applied again when another writer has undone it", async () => {
    const { direct, faulty } = await withFault(async ({ forward }) => {
      await forward();
      await direct.update(key, { add: { n: -10 } });
      return "cut";
    });
    await direct.put(item);
    expect(await faulty.update(key, addTen)).toMatchObject({ n: 10 });
    expect(await direct.get(key)).toEqual(item);
  });

  test("a create whose item was removed and made again is unknown, not condition_failed", async () => {
    const { direct, faulty } = await withFault(async ({ forward }) => {
      await forward();
      await direct.remove(key);
      await direct.put({ ...key, n: 1 }, ifAbsent);
      return "cut";
    });
    await expect(faulty.put(item, ifAbsent)).rejects.toMatchObject(unknown);
  });

  test("an outage that follows a lost answer leaves the outcome unknown", async () => {
    let down = false;
    const { direct, faulty } = await setUp(({ operation, path, forward }) => {
      down ||= operation === "PUT" && path.endsWith(NAME);
      return down ? "cut" : forward();
    });
    await direct.put(item);
    await expect(faulty.update(key, addTen)).rejects.toMatchObject(unknown);
    await expect(faulty.put(item)).rejects.toMatchObject(unknown);
    await expect(faulty.update(key, addTen)).rejects.toMatchObject({ outcomeUnknown: false });
  });

  test.each([
    ["an add that was throttled", s3Error(503, "SlowDown"), addTen],
    ["a set that was lost", "cut", { set: { n: 10 } }],
  ] as const)("%s is sent again", async (_, answer, changes) => {
    const { direct, faulty, writes } = await withFault(() => answer);
    await direct.put(item);
    expect(await faulty.update(key, changes)).toMatchObject({ n: 10 });
    expect(writes).toHaveLength(2);
  });

  describe("the probe", () => {
    test.each([2, 5])("survives the loss of its answer %i", async (lost) => {
      let writes = 0;
      const { faulty, names } = await setUp(async ({ operation, forward }) => {
        const answer = await forward();
        return operation === "PUT" && ++writes === lost ? "cut" : answer;
      });
      await faulty.put(item, ifAbsent);
      expect(await names()).toEqual([NAME]);
    });

    test("stays within a prefix, under a name that is no item's, however long the key", async () => {
      const paths = new Set<string>();
      const { faulty, names, bucket, proxied } = await setUp(({ path, forward }) => {
        paths.add(path);
        return path.includes("/app/g/") ? forward() : denied;
      });
      const id = "a".repeat(1024 - "app/g/".length);
      await faulty.put({ ...item, id }, ifAbsent);
      expect(await names()).toEqual([`app/g/${id}`]);
      const scratch = [...paths][0]!.slice(`/${bucket}/`.length);
      expect(scratch).toHaveLength(1024);
      expect(isSortName(scratch.slice("app/g/".length))).toBe(false);
      expect(await s3Backend(proxied, { bucket }).ttl("app/g/missing")).toBeUndefined();
    });

    const allowing =
      (...headers: string[]): Intercept =>
      ({ operation, headers: sent, forward }) =>
        /PUT|DELETE/.test(operation) && !headers.some((name) => name in sent) ? denied : forward();

    test("works where every write needs a condition", async () => {
      const { faulty, names } = await setUp(allowing("if-match", "if-none-match"));
      await faulty.put(item, ifAbsent);
      expect(await faulty.update(key, addTen)).toMatchObject({ n: 10 });
      expect(await names()).toEqual([NAME]);
    });

    test("works where objects can only be created", async () => {
      const { faulty } = await setUp(allowing("if-none-match"));
      await faulty.put(item, ifAbsent);
      await expect(faulty.put(item, ifAbsent)).rejects.toMatchObject({ code: "condition_failed" });
      await expect(faulty.update(key, addTen)).rejects.toMatchObject({ cause: { name: "AccessDenied" } });
    });

    test("works where objects can only be replaced", async () => {
      const { direct, faulty } = await setUp(allowing("if-match"));
      await direct.put(item);
      expect(await faulty.update(key, addTen)).toMatchObject({ n: 10 });
    });

    test("gives no verdict where nothing can be written", async () => {
      const paths: string[] = [];
      const { faulty } = await setUp((request) => (paths.push(request.path), allowing()(request)));
      await expect(faulty.put(item, ifAbsent)).rejects.toMatchObject({
        outcomeUnknown: false,
        cause: { name: "AccessDenied" },
      });
      expect(paths.filter((path) => path.endsWith(NAME))).toEqual([]);
    });
  });
});
