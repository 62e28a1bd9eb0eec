// Prefixes, text ranges, filters, counts, scans and upserts, on every kind of table.
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { dynamoTable, tableDefinition } from "../../src/table/dynamodb/index.js";
import { entity, isoDate, memoryTable, type Table } from "../../src/table/index.js";
import { s3Table } from "../../src/table/s3/index.js";
import { createTableFrom, dynamodbClient } from "../support/dynamodb.js";
import { createBucket, s3Client } from "../support/s3.js";
import { describeServer } from "../support/servers.js";
import { all, outcome, pages } from "./suite-support.js";

interface Order {
  user: string;
  at: string;
  id: string;
  total: number;
}
const Orders = entity<Order>()({ pk: "USER#<user>", sk: "ORDER#<at>#<id>", escape: false });
const Profiles = entity<{ user: string }>()({ pk: "USER#<user>", sk: "PROFILE", escape: false });
const Files = entity<{ disk: string; path: string }>()({ pk: "disk#<disk>", sk: "<path>" });
const Counters = entity<{ name: string; n: number; team?: string; log?: string[] }>()({
  pk: "counter#<name:lower>",
  indexes: { byTeam: { pk: "team#<team>", sk: "<name>" }, everyone: { pk: "counters", sk: "<name:lower>" } },
});

const times = [
  "2026-02-28T23:59:59Z",
  "2026-03-01T00:00:00Z",
  "2026-03-09T10:00:00Z",
  "2026-04-01T00:00:00Z",
];
const order = (n: number, user = "ada"): Order => ({ user, at: times[n]!, id: `o${n}`, total: n });
const totals = (orders: Order[]) => orders.map(({ total }) => total);

function suite(hasIndexes: boolean, open: () => Table): void {
  const bind = (table: Table) => ({
    orders: Orders.on(table),
    profiles: Profiles.on(table),
    files: Files.on(table),
    counters: Counters.on(table),
  });
  let t: ReturnType<typeof bind>;
  const ada = { user: "ada" };
  beforeAll(async () => {
    t = bind(open());
    await t.orders.putMany([order(0), order(1), order(2), order(3), order(3, "bob")]);
    await t.profiles.put(ada);
  });

  test.each<[object, number[]]>([
    [{ beginsWith: "2026-03" }, [1, 2]],
    [{ beginsWith: "2026-03-09T10:" }, [2]],
    [{ beginsWith: "" }, [0, 1, 2, 3]],
    [{ beginsWith: `${times[2]}#` }, []],
    [{ range: { gte: "2026-03", lt: "2026-04" } }, [1, 2]],
    [{ range: { gt: times[1], lte: times[2] } }, [2]],
    [{ range: { gte: times[1], lt: times[2] } }, [1]],
    [{ range: { gt: times[3], lt: times[0] } }, []],
    [{ range: { lt: "" } }, []],
    [{ filter: { total: { gte: 2 } } }, [2, 3]],
    [{ filter: { total: { gte: 1 }, id: { ne: "o2" } }, beginsWith: "2026-03" }, [1]],
    [{ filter: { any: [{ total: { eq: 0 } }, { id: { eq: "o3" } }] } }, [0, 3]],
    [{ consistent: false }, [0, 1, 2, 3]],
  ])("match and count with %j", async (options, expected) => {
    expect(totals(await all(t.orders.match(ada, options)))).toEqual(expected);
    expect(await t.orders.count(ada, options)).toBe(expected.length);
    const backwards = await pages((from) =>
      t.orders.match(ada, { ...options, ...from, reverse: true, limit: 1 }),
    );
    expect(totals(backwards.flat())).toEqual(expected.toReversed());
  });

  test("beginsWith takes a value's own text where keys escape it", async () => {
    const paths = [".", "..", ".git", "%2E", "a b", "a/b", "a/c", "ab"];
    await t.files.putMany(paths.map((path) => ({ disk: "c", path })));
    for (const beginsWith of [".", "..", "%", "a/", "a "]) {
      const found = await all(t.files.match({ disk: "c" }, { beginsWith }));
      expect(found.map(({ path }) => path).sort()).toEqual(
        paths.filter((path) => path.startsWith(beginsWith)).sort(),
      );
    }
    expect(await t.files.count({ disk: "c" }, { range: { lt: "" } })).toBe(0);
  });

  test("scan gives each of the entity's items once", async () => {
    const scanned = await pages((from) => t.orders.scan({ ...from, limit: 2 }));
    expect(scanned.map(({ length }) => length)).toEqual([2, 2, 1]);
    expect(totals(scanned.flat()).sort()).toEqual([0, 1, 2, 3, 3]);
    const filter = { total: { eq: 3 }, user: { ne: "ada" } };
    expect(await all(t.orders.scan({ filter, consistent: false }))).toEqual([order(3, "bob")]);
    expect(await all(t.profiles.scan())).toEqual([ada]);
  });

  test("upsert starts a counter, and racing upserts all count", async () => {
    const add = () => t.counters.update({ name: "Hits" }, { add: { n: 1 } }, { upsert: true });
    await Promise.all([add(), add(), add()]);
    const changes = { add: { n: 1 }, append: { log: ["x"] }, set: { team: "a" } };
    const expected = { name: "Hits", n: 4, team: "a", log: ["x"] };
    expect(await t.counters.update({ name: "HITS" }, changes, { upsert: true })).toEqual(expected);
    if (!hasIndexes) return;
    expect(await all(t.counters.index("byTeam").match({ team: "a", name: "Hits" }))).toEqual([expected]);
    expect(await t.counters.index("everyone").count({}, { beginsWith: "HI" })).toBe(1);
  });

  test("upsert writes what put does, and obeys its condition", async () => {
    const { total, ...key } = order(1, "cy");
    const upsert = () =>
      t.orders.update(key, { add: { total } }, { upsert: true, if: { id: { exists: false } } });
    expect(await upsert()).toEqual(order(1, "cy"));
    expect(await outcome(upsert)).toBe("condition_failed");
    expect(await t.orders.update(key, { add: { total } }, { upsert: true })).toEqual({ ...key, total: 2 });
    await t.orders.remove(key);
    expect(await outcome(() => t.orders.update(key, { add: { total } }))).toBe("not_found");
  });

  test("a sum with more digits than a double is read as the nearest one", async () => {
    await t.counters.put({ name: "sum", n: 1000 });
    expect((await t.counters.update({ name: "sum" }, { add: { n: 0.1 + 0.2 } })).n).toBe(1000.3);
  });

  test("a whole number that a double would round names its attribute and its item", async () => {
    const key = { user: "rich", at: times[0]!, id: "o0" };
    await t.orders.put({ ...key, total: Number.MAX_SAFE_INTEGER });
    await expect(t.orders.update(key, { add: { total: 2 } })).rejects.toMatchObject({ key });
    const error = await all(t.orders.match({ user: "rich" })).catch((error) => error);
    expect(error).toMatchObject({ code: "invalid_item", message: expect.stringContaining("stored total") });
    expect(error.key).toEqual(key);
    expect(error.message).not.toContain("rich");
    expect(await t.orders.count({ user: "rich" })).toBe(1);
    await t.orders.removeMany([error.key]);
  });
}

describe("memoryTable", () => suite(true, memoryTable));

describeServer("dynalite", "dynamoTable", (server) => {
  let client: ReturnType<typeof dynamodbClient>;
  beforeAll(() =>
    createTableFrom((client = dynamodbClient(server)), tableDefinition("queries", Orders, Counters)),
  );
  afterAll(() => client.destroy());
  suite(true, () => dynamoTable(client, { name: "queries" }));
});

describeServer("fauxqs", "s3Table", (server) => {
  let client: ReturnType<typeof s3Client>;
  let bucket: string;
  beforeAll(async () => void (bucket = await createBucket((client = s3Client(server)))));
  afterAll(() => client.destroy());
  suite(false, () => s3Table(client, { bucket }));

  test("scan finds items inside and outside a prefix's folder", async () => {
    const table = s3Table(client, { bucket, prefixes: { author: "people/v1/" } });
    const authors = entity<{ id: string }>()({ pk: "author:<id>" }).on(table);
    await authors.putMany([{ id: "ada" }, { id: "" }, { id: "bob" }]);
    const found = await pages((from) => authors.scan({ ...from, limit: 1 }));
    expect(found.flat().map(({ id }) => id)).toEqual(["", "ada", "bob"]);
  });
});

describe("text ranges", () => {
  const text = fc.string({ unit: fc.constantFrom(..."!#-0:a~"), maxLength: 3 });
  const bounds = fc.record({ gt: text, gte: text, lt: text, lte: text }, { requiredKeys: [] });

  test.each(["<v>#<n:int>", "<v>:<n:int>", "<n:int>:<v>", "<n:int>#<v>#x"] as const)(
    "unescaped, %s selects as the values compare",
    (sk) =>
      fc.assert(
        fc.asyncProperty(fc.uniqueArray(text), bounds, text, async (values, range, beginsWith) => {
          const rows = entity<{ v: string; n: number }>()({ pk: "p", sk: sk as "<v>", escape: false }).on(
            memoryTable(),
          );
          await rows.putMany(values.map((v) => ({ v, n: 1 })));
          const fields = sk.startsWith("<n") ? { n: 1 } : {};
          const found = async (options: object) =>
            (await all(rows.match(fields as {}, options))).map(({ v }) => v).sort();
          expect(await found({ beginsWith })).toEqual(values.filter((v) => v.startsWith(beginsWith)).sort());
          if (!Object.keys(range).length) return;
          const { gt, gte = "", lt, lte } = range;
          const isWithin = (v: string) =>
            v >= gte &&
            (gt === undefined || v > gt) &&
            (lt === undefined || v < lt) &&
            (lte === undefined || v <= lte);
          expect(await found({ range })).toEqual(values.filter(isWithin).sort());
        }),
        { seed: 18, numRuns: 150 },
      ),
  );

  test("dates are bounded as dates, and matched by the start of their text", async () => {
    const declare = entity<{ at: Date }>();
    const days = times.map((time) => ({ at: new Date(time) }));
    for (const sk of ["<at>", "<at:date>"]) {
      const events = declare({ pk: "p", sk: sk as "<at>", attributes: { at: isoDate } }).on(memoryTable());
      await events.putMany(days);
      expect(await all(events.match({}, { range: { gt: days[0]!.at, lte: days[2]!.at } }))).toEqual(
        days.slice(1, 3),
      );
      expect(await all(events.match({}, { beginsWith: "2026-03" }))).toEqual(days.slice(1, 3));
    }
  });

  test.each<[string, object, string]>([
    ["<n>", { range: { gt: 9 } }, "<n> does not sort as its values do"],
    ["<n:int>", { range: { gt: "9" } }, "<n:int> does not sort as its values do"],
    ["<n:sortable>", { beginsWith: "9" }, "beginsWith needs a placeholder of text"],
    ["<n>", { beginsWith: 9 }, "beginsWith must be a string"],
    ["<n>", { range: { from: "9" } }, "from is not a bound"],
    ["<n>", { range: { gt: undefined } }, "in the bound gt"],
    ["<n>", { range: { gt: "9" }, beginsWith: "9" }, "not both"],
    ["one", { beginsWith: "o" }, "needs a placeholder left open"],
    ["<n>", { consistent: "no" }, "consistent must be true or false"],
    ["<n>", { filter: {} }, "a condition maps fields to tests"],
  ])("%s refuses %j", async (sk, options, message) => {
    const rows = entity<{ n: number }>()({ pk: "p", sk: sk as "<n>" }).on(memoryTable());
    await expect(rows.match({}, options).page()).rejects.toThrow(message);
  });
});
