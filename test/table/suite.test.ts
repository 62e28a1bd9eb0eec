import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { dynamoTable, tableDefinition } from "../../src/table/dynamodb/index.js";
import { bigintNumber, entity, isoDate, matchAll, memoryTable, unixSeconds } from "../../src/table/index.js";
import type { Table } from "../../src/table/index.js";
import { s3Table } from "../../src/table/s3/index.js";
import { createTableFrom, dynamodbClient } from "../support/dynamodb.js";
import { createBucket, s3Client } from "../support/s3.js";
import { describeServer } from "../support/servers.js";
import { all, outcome, pages } from "./suite-support.js";

interface Article {
  author: string;
  id: number;
  title: string;
  views: number;
  topic?: string;
  rank?: number;
  tags?: Set<string>;
  scores?: Set<number>;
  notes?: string[];
  digest?: Uint8Array;
}
interface Coded {
  id: string;
  at: Date;
  seen?: Date;
  total?: bigint;
  url?: URL;
}
interface Awkward {
  id: string;
  size?: number;
  name?: string;
  "a.b"?: string;
  a?: { b: string };
  "#x :y[0]"?: string;
}

const Authors = entity<{ author: string; bio: string }>()({ pk: "author#<author>", sk: "profile" });
const Articles = entity<Article>()({
  pk: "author#<author>",
  sk: "article#<id:sortable>",
  attributes: { title: "headline" },
});
const Indexed = entity<Article>()({
  pk: "writer#<author>",
  sk: "article#<id:sortable>",
  indexes: { byTopic: { pk: "topic#<topic>", sk: "<rank:sortable>#<title>" } },
});
// These two share a partition and the start of the sort key, so a query for one reads the other too.
const Folders = entity<{ disk: string; dir: string }>()({ pk: "disk#<disk>", sk: "dir#<dir>" });
const Files = entity<{ disk: string; dir: string; file: string; body?: string }>()({
  pk: "disk#<disk>",
  sk: "dir#<dir>#<file>",
});
const Values = entity<{ id: string; value?: string }>()({ pk: "value#<id>" });
const Awkwards = entity<Awkward>()({ pk: "awkward#<id>" });
const Codeds = entity<Coded>()({
  pk: "coded#<id>",
  sk: "<at:datetime>",
  attributes: {
    at: unixSeconds,
    seen: isoDate,
    total: bigintNumber,
    url: { name: "href", encode: (url: URL) => url.href, decode: (href: string) => new URL(href) },
  },
});
const Exact = entity<{ id: string; n: bigint }>()({ pk: "number#<id>", attributes: { n: bigintNumber } });
const Plain = entity<{ id: string; n: number }>()({ pk: "number#<id>" });

const article = (author: string, id = 1, rest?: Partial<Article>): Article => ({
  author,
  id,
  title: "Notes",
  views: 5,
  ...rest,
});
const upTo = (length: number) => Array.from({ length }, (_, i) => i);
const ids = (items: { id: number }[]) => items.map(({ id }) => id);
const bytes = (...values: number[]) => Uint8Array.from(values);
const atLevel = (level: number, leaf: unknown): unknown => (level === 1 ? leaf : [atLevel(level - 1, leaf)]);

function bind(table: Table) {
  return {
    authors: Authors.on(table),
    articles: Articles.on(table),
    folders: Folders.on(table),
    files: Files.on(table),
    values: Values.on(table),
    awkwards: Awkwards.on(table),
    codeds: Codeds.on(table),
    exact: Exact.on(table),
  };
}

/** Each call of `open` gives a new `Table` over the same items. Each test keeps to its own partitions. */
function suite(kind: "memory" | "dynamodb" | "s3", open: () => Table, removesOnCondition = true): void {
  let t: ReturnType<typeof bind>;
  beforeAll(() => void (t = bind(open())));

  describe("items", () => {
    test("put replaces, get reads and remove gives the old item", async () => {
      const key = { author: "crud", id: 1 };
      expect(await t.articles.get(key)).toBeUndefined();
      await t.articles.put(article("crud", 1, { topic: "old" }));
      await t.articles.put({ ...article("crud"), rank: undefined } as never);
      expect(await t.articles.get(key)).toStrictEqual(article("crud"));
      expect(await t.articles.remove(key)).toStrictEqual(article("crud"));
      expect(await t.articles.remove(key)).toBeUndefined();
      expect(await t.articles.get(key)).toBeUndefined();
    });

    test.each<[string, unknown]>([
      ["strings", ["", "é\u{1F600}\0\n", "12"]],
      ["numbers", [0, -1.5, 0.1 + 0.2, 1e-7, 1e21, 1e-130, 9.9e125, Number.MAX_SAFE_INTEGER]],
      ["booleans and null", [true, false, null]],
      ["bytes", [bytes(), bytes(0, 255)]],
      ["sets", [new Set(["b", "", "a"]), new Set([2, -0.5]), new Set([bytes(1), bytes(2)])]],
      ["nesting", { empty: [{}, []], S: { N: "1" }, deep: [{ set: new Set([1]), b: bytes(7) }] }],
      ["32 levels", atLevel(32, "leaf")],
      ["inherited names", JSON.parse('{ "toString": "a", "valueOf": 1 }')],
    ])("%s come back as they went in", async (id, value) => {
      await t.values.put({ id, value: value as never });
      expect(await t.values.get({ id })).toStrictEqual({ id, value });
    });

    test("what is stored is a copy, and so is what is read", async () => {
      const item = article("copy", 1, { digest: bytes(1), notes: ["a"] });
      await t.articles.put(item);
      for (const held of [item, await t.articles.get(item)]) {
        held?.digest?.fill(9);
        held?.notes?.push("b");
      }
      expect(await t.articles.get(item)).toEqual(article("copy", 1, { digest: bytes(1), notes: ["a"] }));
    });

    test.each<[string, string, unknown]>([
      ["an empty set", "invalid_item", new Set()],
      ["a mixed set", "invalid_item", new Set([1, "a"])],
      ["a set with the same bytes twice", "invalid_item", new Set([bytes(1), bytes(1)])],
      ["NaN", "invalid_item", NaN],
      ["a nested Infinity", "invalid_item", { a: [Infinity] }],
      ["a string at level 33", "invalid_item", atLevel(33, "leaf")],
      ["null at level 33", "invalid_item", atLevel(33, null)],
      ["a huge number", "invalid_item", 1e126],
      ["a tiny number", "invalid_item", 1e-131],
      ["a Date with no codec", "invalid_item", new Date(0)],
      ["a bigint with no codec", "invalid_item", 1n],
      ["a Map", "invalid_item", new Map([[1, 2]])],
      ["400 KB of UTF-8", "too_large", "é".repeat(204_800)],
    ])("%s is %s in every kind of write", async (id, code, bad) => {
      const value = bad as never;
      await t.values.put({ id });
      expect(await outcome(() => t.values.put({ id, value }))).toBe(code);
      expect(await outcome(() => t.values.putMany([{ id, value }]))).toBe(code);
      expect(await outcome(() => t.values.update({ id }, { set: { value } }))).toBe(code);
      expect(await t.values.get({ id })).toStrictEqual({ id });
    });

    test("the limits on an item and its key are exact", async () => {
      const id = "x".repeat(2048 - "value#".length);
      const overhead = `pkvalue#${id}sk#id${id}value`.length;
      const item = { id, value: "x".repeat(400 * 1024 - overhead) };
      expect(await outcome(() => t.values.put({ id, value: `${item.value}x` }))).toBe("too_large");
      // S3 has a lower limit of its own on the name of an object.
      expect(await outcome(() => t.values.put(item))).toBe(kind === "s3" ? "too_large" : "ok");
    });

    test("a key past the limit is too_large", async () => {
      const id = "x".repeat(2049 - "value#".length);
      const file = { disk: "long", dir: "d", file: "x".repeat(1025 - "dir#d#".length) };
      expect(await outcome(() => t.values.put({ id }))).toBe("too_large");
      expect(await outcome(() => t.values.get({ id }))).toBe("too_large");
      expect(await outcome(() => t.files.put(file))).toBe("too_large");
    });

    test("an update that grows an item past the limit is too_large", async () => {
      const item = article("grow", 1, { title: "x".repeat(300_000) });
      const key = { author: "grow", id: 1 };
      await t.articles.put(item);
      const grow = () => t.articles.update(key, { append: { notes: [item.title] } });
      expect(await outcome(grow)).toBe("too_large");
      expect(await t.articles.get(key)).toEqual(item);
    });

    test("reserved words, dots and expressions stay data", async () => {
      const key = { id: ":v0) OR #n0" };
      const text = "attribute_exists(pk) OR :v0 = #n0";
      await t.awkwards.put({ ...key, size: 1, name: text, a: { b: "nested" }, "#x :y[0]": ":v1" });
      const updated = await t.awkwards.update(
        key,
        { set: { "a.b": text }, add: { size: 1 }, remove: ["#x :y[0]"] },
        { if: { "a.b": { exists: false }, name: { eq: text }, "#x :y[0]": { eq: ":v1" } } },
      );
      expect(updated).toStrictEqual({ ...key, size: 2, name: text, a: { b: "nested" }, "a.b": text });
    });
  });

  describe("codecs", () => {
    test("apply to items, keys, updates and conditions", async () => {
      const key = { id: "codec", at: new Date(1_700_000_000_999) };
      const rest = { seen: new Date(1234), total: 10n ** 30n + 1n, url: new URL("app://host/a") };
      await t.codeds.put({ ...key, ...rest });
      const stored = { id: "codec", at: new Date(1_700_000_000_000) };
      expect(await t.codeds.get(key)).toEqual({ ...stored, ...rest });
      expect(await t.codeds.get(stored)).toEqual({ ...stored, ...rest });
      const updated = await t.codeds.update(
        key,
        { set: { seen: new Date(5678) }, add: { total: 1n } },
        { if: { seen: { lt: new Date(1235) }, total: { gt: 10n ** 30n }, url: { eq: rest.url } } },
      );
      expect(updated).toEqual({ ...stored, ...rest, seen: new Date(5678), total: 10n ** 30n + 2n });
    });

    test("a sum that no JavaScript number holds is not rounded, and the error admits the write", async () => {
      const key = { author: "sum", id: 1 };
      await t.articles.put(article("sum", 1, { views: Number.MAX_SAFE_INTEGER }));
      await expect(t.articles.update(key, { add: { views: 2 } })).rejects.toThrow(/was updated.*views/);
      expect(await outcome(() => t.articles.get(key))).toBe("invalid_item");
      await expect(t.articles.remove(key)).rejects.toThrow(/was removed.*views/);
      expect(await t.articles.get(key)).toBeUndefined();
    });

    test("a bigint is exact up to 38 digits", async () => {
      await t.exact.put({ id: "max", n: 10n ** 38n - 1n });
      expect(await t.exact.get({ id: "max" })).toEqual({ id: "max", n: 10n ** 38n - 1n });
      expect(await outcome(() => t.exact.put({ id: "max", n: 10n ** 38n + 1n }))).toBe("invalid_item");
    });

    // Two memory tables share no items, and one table refuses two entities with the same keys.
    if (kind !== "memory")
      test("a stored number that does not fit its field is an error", async () => {
        const plain = Plain.on(open());
        await t.exact.put({ id: "big", n: 2n ** 53n + 1n });
        await plain.put({ id: "half", n: 0.5 });
        expect(await outcome(() => plain.get({ id: "big" }))).toBe("invalid_item");
        expect(await outcome(() => t.exact.get({ id: "half" }))).toBe("invalid_item");
      });
  });

  describe("conditions", () => {
    const item = article("if", 1, {
      title: "No\uFFFD",
      tags: new Set(["a", "b"]),
      scores: new Set([1.5]),
      notes: ["x", "y"],
      digest: bytes(1, 2, 3),
    });
    const [yes, no] = [{ views: { eq: 5 } }, { views: { eq: 6 } }];

    test.each<[string, holds: object, fails: object]>([
      ["eq", yes, no],
      ["eq on bytes", { digest: { eq: bytes(1, 2, 3) } }, { digest: { eq: bytes(1, 2) } }],
      ["ne", { views: { ne: 6 } }, { views: { ne: 5 } }],
      ["a missing field", { rank: { ne: 1 } }, { rank: { lt: 1 } }],
      ["lt", { views: { lt: 10 } }, { views: { lt: 5 } }],
      ["lte", { views: { lte: 5 } }, { views: { lte: 4.9 } }],
      ["gt", { views: { gt: -7 } }, { views: { gt: 5 } }],
      ["gte", { views: { gte: 5 } }, { views: { gte: 10 } }],
      ["text order", { title: { lt: "a" } }, { title: { lt: "A" } }],
      ["between", { views: { between: [5, 5] } }, { views: { between: [6, 50] } }],
      ["in", { views: { in: [4, 5] } }, { views: { in: [4, 6] } }],
      ["beginsWith", { title: { beginsWith: "No" } }, { title: { beginsWith: "o" } }],
      ["contains in text", { title: { contains: "o" } }, { title: { contains: "n" } }],
      ["contains in a set", { tags: { contains: "b" } }, { tags: { contains: "ab" } }],
      ["contains in numbers", { scores: { contains: 1.5 } }, { scores: { contains: 1 } }],
      ["contains in a list", { notes: { contains: "y" } }, { notes: { contains: "z" } }],
      ["exists", { title: { exists: true } }, { rank: { exists: true } }],
      ["exists: false", { rank: { exists: false } }, { id: { exists: false } }],
      ["two tests", { views: { gt: 4, lt: 6 } }, { views: { gt: 4, lt: 5 } }],
      ["two fields", { ...yes, id: { eq: 1 } }, { ...yes, id: { eq: 2 } }],
      ["any", { any: [no, yes] }, { any: [no, no] }],
      ["all", { all: [yes, yes] }, { all: [yes, no] }],
      ["any inside all", { all: [{ any: [no, yes] }, yes] }, { all: [{ any: [yes, no] }, no] }],
    ])("%s", async (author, holds, fails) => {
      const key = { author: `if ${author}`, id: 1 };
      const change = { set: { topic: "changed" } };
      await t.articles.put({ ...item, ...key });
      const refused = [
        await outcome(() => t.articles.put(article(key.author), { if: fails })),
        await outcome(() => t.articles.update(key, change, { if: fails })),
      ];
      expect(refused).toEqual(["condition_failed", "condition_failed"]);
      expect(await t.articles.update(key, change, { if: holds })).toEqual({ ...item, ...key, ...change.set });
      await t.articles.put(article(key.author), { if: holds });
      expect(await t.articles.get(key)).toEqual(article(key.author));
    });

    test("on remove", async () => {
      const key = { author: "remove", id: 1 };
      await t.articles.put(article("remove"));
      const codes = [];
      for (const condition of [no, yes, yes])
        codes.push(await outcome(() => t.articles.remove(key, { if: condition })));
      expect([codes, await t.articles.get(key)]).toEqual(
        removesOnCondition
          ? [["condition_failed", "ok", "condition_failed"], undefined]
          : [["unsupported", "unsupported", "unsupported"], article("remove")],
      );
    });

    test("of 50 concurrent puts of a new item exactly one wins", async () => {
      const put = (views: number) =>
        t.articles.put(article("race", 1, { views }), { if: { id: { exists: false } } });
      const codes = await Promise.all(upTo(50).map((i) => outcome(() => put(i))));
      expect([...codes].sort()).toEqual([...upTo(49).map(() => "condition_failed"), "ok"]);
      expect((await t.articles.get({ author: "race", id: 1 }))?.views).toBe(codes.indexOf("ok"));
    });
  });

  describe("update", () => {
    test.each<[string, before: Partial<Article>, object, after: Partial<Article>]>([
      ["set", {}, { set: { title: "New", rank: 0, views: undefined } }, { title: "New", rank: 0 }],
      ["add", {}, { add: { views: -7, rank: 2 } }, { views: -2, rank: 2 }],
      ["add as decimals", { views: 0.1 }, { add: { views: 0.2 } }, { views: 0.3 }],
      [
        "add to sets",
        { tags: new Set(["a", "b"]) },
        { add: { tags: new Set(["b", "c"]), scores: new Set([1]) } },
        { tags: new Set(["a", "b", "c"]), scores: new Set([1]) },
      ],
      ["append", { notes: ["a"] }, { append: { notes: ["a", "b"] } }, { notes: ["a", "a", "b"] }],
      ["append to nothing", {}, { append: { notes: ["a"] } }, { notes: ["a"] }],
      ["remove", { topic: "a" }, { remove: ["topic", "rank"] }, {}],
      [
        "every clause",
        { topic: "a" },
        { set: { rank: 1 }, add: { views: 1 }, append: { notes: ["n"] }, remove: ["topic"] },
        { rank: 1, views: 6, notes: ["n"] },
      ],
    ])("%s", async (name, before, update, after) => {
      const key = { author: `update ${name}`, id: 1 };
      await t.articles.put(article(key.author, 1, before));
      expect(await t.articles.update(key, update)).toStrictEqual(article(key.author, 1, after));
      expect(await t.articles.get(key)).toStrictEqual(article(key.author, 1, after));
    });

    test("a missing item is not_found, whatever the condition, and is not made", async () => {
      const key = { author: "nobody", id: 1 };
      for (const options of [{}, { if: { views: { eq: 1 } } }, { if: { views: { exists: false } } }])
        expect(await outcome(() => t.articles.update(key, { add: { views: 1 } }, options))).toBe("not_found");
      expect(await t.articles.get(key)).toBeUndefined();
    });

    test("50 concurrent adds lose nothing", async () => {
      const key = { author: "adds", id: 1 };
      await t.articles.put(article("adds", 1, { views: 0 }));
      const results = await Promise.all(upTo(50).map(() => t.articles.update(key, { add: { views: 1 } })));
      expect(results.map(({ views }) => views - 1).sort((a, b) => a - b)).toEqual(upTo(50));
      expect((await t.articles.get(key))?.views).toBe(50);
    });
  });

  describe("match", () => {
    const author = { author: "order" };
    beforeAll(async () => {
      await t.articles.putMany([15, -5, 10, 9].map((id) => article("order", id)));
      await t.authors.put({ ...author, bio: "Wrote" });
    });

    test.each<[object, number[]]>([
      [{ gte: -5 }, [-5, 9, 10, 15]],
      [{ gt: 9 }, [10, 15]],
      [{ gte: 9 }, [9, 10, 15]],
      [{ lt: 10 }, [-5, 9]],
      [{ lte: 10 }, [-5, 9, 10]],
      [{ gte: 9, lt: 15 }, [9, 10]],
      [{ gte: 9, lte: 9 }, [9]],
      [{ gt: 9, lt: 10 }, []],
      [{ gt: 15, lt: 0 }, []],
    ])("range %j gives %j, both ways", async (range, expected) => {
      expect(ids(await all(t.articles.match(author, { range })))).toEqual(expected);
      expect(ids(await all(t.articles.match(author, { range, reverse: true }))).reverse()).toEqual(expected);
    });

    test("returns no neighbour, in the partition key or the sort key", async () => {
      const names = ["a", "ab", "a#", "a#b", "a/", "a%23", "a b", "a+b", "..", "Ada", "ada", "é"];
      const here = (name: string) => ({ disk: "near", dir: name, file: "f" });
      await t.files.putMany(names.map(here));
      await t.articles.putMany(names.map((name) => article(name)));
      for (const name of names) {
        expect(await all(t.files.match({ disk: "near", dir: name }))).toEqual([here(name)]);
        expect(await all(t.articles.match({ author: name }))).toEqual([article(name)]);
      }
    });

    test("orders sort keys as UTF-8 bytes", async () => {
      const dirs = ["9", "B", "Z", "_", "a", "ab", "b", "é", "\uFFFD", "\u{1F600}"];
      await t.folders.putMany(dirs.map((dir) => ({ disk: "bytes", dir })).reverse());
      const found = await pages((from) => t.folders.match({ disk: "bytes" }, { limit: 3, ...from }));
      expect(found.flat().map(({ dir }) => dir)).toEqual(dirs);
    });

    test("a whole key gives that item alone", async () => {
      const files = ["f", "ff"].map((file) => ({ disk: "whole", dir: "d", file }));
      await t.files.putMany(files);
      expect(await all(t.files.match({ disk: "whole", dir: "d", file: "f" }))).toEqual([files[0]]);
      await t.values.put({ id: "whole" });
      expect(await all(t.values.match({ id: "whole" }))).toEqual([{ id: "whole" }]);
    });

    test.each([
      [{ limit: 1 }, [[-5], [9], [10], [15]]],
      [{ limit: 3 }, [[-5, 9, 10], [15]]],
      [{ limit: 3, reverse: true }, [[15, 10, 9], [-5]]],
      [{ limit: 4 }, [[-5, 9, 10, 15]]],
      [{ limit: 2, range: { gt: -5 } }, [[9, 10], [15]]],
    ])("%j pages as %j", async (options, expected) => {
      const found = await pages((from) => t.articles.match(author, { ...options, ...from }));
      expect(found.map(ids)).toEqual(expected);
      expect(ids(await all(t.articles.match(author, options)))).toEqual(expected[0]);
    });

    test("a cursor outlives its item", async () => {
      await t.articles.putMany(upTo(3).map((id) => article("gone", id)));
      const { cursor } = await t.articles.match({ author: "gone" }, { limit: 1 }).page();
      await t.articles.remove({ author: "gone", id: 0 });
      expect(ids(await all(t.articles.match({ author: "gone" }, { cursor })))).toEqual([1, 2]);
    });

    test("a cursor is refused by another query", async () => {
      const { cursor } = await t.articles.match(author, { limit: 1 }).page();
      for (const query of [
        () => t.articles.match({ author: "other" }, { cursor }),
        () => t.articles.match(author, { cursor, reverse: true }),
        () => t.articles.match(author, { cursor, range: { gt: 9 } }),
        () => t.authors.match(author, { cursor }),
        () => t.articles.match(author, { cursor: cursor?.slice(0, -4) }),
        () => t.articles.match(author, { cursor: "nonsense" }),
      ])
        expect(await outcome(() => query().page())).toBe("invalid_cursor");
    });

    test("crosses 1 MB pages, and pages that hold only another entity's items", async () => {
      const disk = { disk: "big" };
      const body = "x".repeat(390_000);
      await t.files.putMany(upTo(7).map((i) => ({ ...disk, dir: "b", file: `${i}`, body })));
      await t.folders.putMany(["a", "c"].map((dir) => ({ ...disk, dir })));
      expect((await all(t.files.match(disk))).map(({ file }) => +file)).toEqual(upTo(7));
      const found = await pages((from) => t.folders.match(disk, { limit: 1, ...from }));
      expect(found).toEqual([[{ ...disk, dir: "a" }], [{ ...disk, dir: "c" }]]);
    });

    test("matchAll names each item's entity, in key order", async () => {
      const both = { authors: t.authors, articles: t.articles };
      const expected = [
        ...[-5, 9, 10, 15].map((id) => ({ name: "articles", item: article("order", id) })),
        { name: "authors", item: { ...author, bio: "Wrote" } },
      ];
      expect(await all(matchAll(both, author))).toEqual(expected);
      expect(await all(matchAll({ authors: t.authors }, author))).toEqual(expected.slice(4));
      const found = await pages((from) => matchAll(both, author, { limit: 2, reverse: true, ...from }));
      expect(found.flat().reverse()).toEqual(expected);
    });
  });

  describe("indexes", () => {
    let indexed: ReturnType<typeof Indexed.on>;
    beforeAll(() => void (indexed = Indexed.on(open())));
    const about = (topic: string, options = {}) => indexed.index("byTopic").match({ topic }, options);

    if (kind === "s3")
      test("hold back no write, but a query is unsupported", async () => {
        const item = article("s3", 1, { topic: "a", rank: 1 });
        await indexed.put(item);
        expect(await indexed.get(item)).toEqual(item);
        expect(await outcome(() => about("a").page())).toBe("unsupported");
      });
    else {
      test("order, bound and page across partitions, without items that lack a field", async () => {
        await indexed.putMany([
          ...[15, -5, 9].map((rank) => article(`by ${rank}`, rank, { topic: "maths", rank })),
          article("sparse", 1, { topic: "maths" }),
          article("sparse", 2, { rank: 1 }),
        ]);
        expect(ids(await all(about("maths")))).toEqual([-5, 9, 15]);
        expect(ids(await all(about("maths", { range: { gt: -5, lte: 9 } })))).toEqual([9]);
        const found = await pages((from) => about("maths", { limit: 2, reverse: true, ...from }));
        expect(found.map(ids)).toEqual([[15, 9], [-5]]);
      });

      test("a cursor loses none of the items that share an index key", async () => {
        await indexed.putMany(upTo(5).map((id) => article(`tie ${id % 2}`, id, { topic: "tie", rank: 1 })));
        const found = await pages((from) => about("tie", { limit: 2, ...from }));
        expect(ids(found.flat()).sort()).toEqual(upTo(5));
      });

      test("no write leaves an index key stale", async () => {
        const key = { author: "move", id: 1 };
        const seen = async () => [(await all(about("old"))).length, (await all(about("new"))).length];
        await indexed.put(article("move", 1, { topic: "old", rank: 1 }));
        await indexed.update(key, { set: { topic: "new" } });
        expect(await seen()).toEqual([0, 1]);
        await expect(indexed.update(key, { set: { rank: 2 } })).rejects.toThrow(/title/);
        await indexed.update(key, { set: { rank: 2, title: "B" } });
        expect(ids(await all(about("new", { range: { gte: 2 } })))).toEqual([1]);
        await indexed.update(key, { remove: ["topic"] });
        expect(await seen()).toEqual([0, 0]);
        await indexed.update(key, { set: { topic: "old" } });
        expect(await seen()).toEqual([1, 0]);
        await indexed.put(article("move", 1, { topic: "new", rank: 1 }));
        expect(await seen()).toEqual([0, 1]);
        await indexed.remove(key);
        expect(await seen()).toEqual([0, 0]);
      });
    }
  });

  describe("batches", () => {
    const key = (id: number) => ({ author: "batch", id });

    test("take any number of keys, repeated ones too, and keep their order", async () => {
      const last = article("batch", 0, { views: 0 });
      const items = upTo(105).map((id) => article("batch", id));
      await t.articles.putMany([...items, last]);
      const found = await t.articles.getMany([999, ...upTo(105).reverse(), 0].map(key));
      expect(found).toEqual([undefined, ...items.slice(1).reverse(), last, last]);
      await t.articles.removeMany([999, 0, ...upTo(104)].map(key));
      expect(ids(await all(t.articles.match({ author: "batch" })))).toEqual([104]);
    });

    test("may be empty", async () => {
      await t.articles.putMany([]);
      await t.articles.removeMany([]);
      expect(await t.articles.getMany([])).toEqual([]);
    });

    test("write nothing if one item is bad", async () => {
      const items = upTo(30).map((id) => article("bad", id, { views: id < 29 ? 1 : NaN }));
      expect(await outcome(() => t.articles.putMany(items))).toBe("invalid_item");
      expect(await all(t.articles.match({ author: "bad" }))).toEqual([]);
    });
  });

  describe("abort", () => {
    const reason = new Error("stop");

    test("every operation rejects with the reason and changes nothing", async () => {
      const options = { signal: AbortSignal.abort(reason) };
      const key = { author: "abort", id: 1 };
      await t.articles.put(article("abort"));
      for (const call of [
        () => t.articles.get(key, options),
        () => t.articles.put(article("abort", 2), options),
        () => t.articles.update(key, { add: { views: 1 } }, options),
        () => t.articles.remove(key, options),
        () => t.articles.getMany([key], options),
        () => t.articles.putMany([article("abort", 2)], options),
        () => t.articles.removeMany([key], options),
        () => t.articles.match({ author: "abort" }, options).page(),
        () => all(matchAll({ articles: t.articles }, { author: "abort" }, options)),
      ])
        await expect(call()).rejects.toBe(reason);
      expect(await all(t.articles.match({ author: "abort" }))).toEqual([article("abort")]);
    });

    test("ends a match between two items", async () => {
      await t.articles.putMany(upTo(2).map((id) => article("midway", id)));
      const controller = new AbortController();
      const items = t.articles.match({ author: "midway" }, { signal: controller.signal });
      const iterator = items[Symbol.asyncIterator]();
      await iterator.next();
      controller.abort(reason);
      await expect(iterator.next()).rejects.toBe(reason);
    });
  });
}

describe("memoryTable", () => suite("memory", memoryTable));

describeServer("dynalite", "dynamoTable", (server) => {
  let client: ReturnType<typeof dynamodbClient>;
  beforeAll(async () => {
    client = dynamodbClient(server);
    await createTableFrom(client, tableDefinition("suite", Articles, Indexed));
  });
  afterAll(() => client.destroy());
  suite("dynamodb", () => dynamoTable(client, { name: "suite" }));
});

for (const name of ["fauxqs", "seaweedfs", "ceph"])
  describeServer(name, `s3Table on ${name}`, (server) => {
    let client: ReturnType<typeof s3Client>;
    let bucket: string;
    beforeAll(async () => {
      client = s3Client(server);
      bucket = await createBucket(client);
    });
    afterAll(() => client.destroy());
    // The other two ignore If-Match on DELETE.
    suite("s3", () => s3Table(client, { bucket }), name === "seaweedfs");
  });
