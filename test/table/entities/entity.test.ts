import { describe, expect, test } from "vitest";
import { KeySchemaError } from "../../../src/index.js";
import { entity, isoDate, matchAll, memoryTable } from "../../../src/table/index.js";
import { all, outcome } from "../suite-support.js";

interface Post {
  user: string;
  id: number;
  title?: string;
  rank?: number;
  views?: number;
  notes?: string[];
  at?: Date;
}

const Posts = entity<Post>()({
  pk: "user#<user>",
  sk: "post#<id:sortable>",
  indexes: { byRank: { pk: "rank#<rank>" } },
  attributes: { at: isoDate },
});
const key = { user: "ada", id: 1 };
// As a JavaScript caller sees it: the compiler refuses most of what follows.
const declare = entity() as unknown as (definition: unknown) => typeof Posts;

describe("declaring", () => {
  test.each<[string, unknown]>([
    ["no definition", undefined],
    ["no pk", { sk: "a" }],
    ["a bad template", { pk: "a#<id" }],
    ["a bad index template", { pk: "<id>", indexes: { by: { pk: "<x:nonsense>" } } }],
    ["an index with no pk", { pk: "<id>", indexes: { by: { sk: "<x>" } } }],
    ["an unknown option", { pk: "<id>", sortKey: "a" }],
    ["two fields in one attribute", { pk: "<id>", attributes: { a: "x", b: "x" } }],
    ["an empty attribute name", { pk: "<id>", attributes: { a: "" } }],
    ["half a codec", { pk: "<id>", attributes: { a: { encode: String } } }],
  ])("refuses %s", async (_, definition) => {
    expect(await outcome(() => declare(definition).on(memoryTable()))).toMatch(/^invalid_/);
  });

  test("refuses what is not a table", async () => {
    expect(await outcome(() => Posts.on({} as never))).toMatch(/^invalid_/);
  });

  test.each([
    ["the table", { pk: "user#ada", sk: "post#<slug>" }, "user#ada"],
    ["an index", { pk: "other#<id>", indexes: { byRank: { pk: "rank#7" } } }, "rank#7"],
  ])("refuses an overlap on %s, with an example", (_, definition, example) => {
    const table = memoryTable();
    Posts.on(table);
    const bind = () => declare(definition).on(table);
    expect(bind).toThrow(KeySchemaError);
    expect(bind).toThrow(expect.objectContaining({ code: "overlap" }));
    expect(bind).toThrow(example);
  });

  test.each([
    ["another sort key", { pk: "user#<user>", sk: "like#<id>" }],
    ["no sort key", { pk: "user#<user>" }],
    ["another partition", { pk: "team#<user>", sk: "post#<id:sortable>" }],
    ["the same keys on another index", { pk: "other#<user>", indexes: { second: { pk: "rank#<rank>" } } }],
    [
      "another sort key on the index",
      { pk: "x#<user>", indexes: { byRank: { pk: "rank#<rank>", sk: "x" } } },
    ],
  ])("keeps apart an entity with %s", async (_, definition) => {
    const table = memoryTable();
    const posts = Posts.on(table);
    await declare(definition)
      .on(table)
      .put({ ...key, rank: 1 });
    expect(await all(posts.match({ user: "ada" }))).toEqual([]);
    expect(await all(posts.index("byRank").match({ rank: 1 }))).toEqual([]);
  });

  test("an entity may be bound twice, and tables share nothing", async () => {
    const table = memoryTable();
    await Posts.on(table).put(key);
    expect(await Posts.on(table).get(key)).toEqual(key);
    expect(await Posts.on(memoryTable()).get(key)).toBeUndefined();
  });
});

describe("bad input", () => {
  const posts = Posts.on(memoryTable());
  const loop: Record<string, unknown> = {};
  loop.self = loop;

  test.each<[string, unknown]>([
    ["no object", null],
    ["an unknown operator", { views: { equals: 1 } }],
    ["a bare value", { views: 1 }],
    ["no test", { views: {} }],
    ["an undefined test", { views: undefined }],
    ["an undefined operand", { views: { eq: undefined } }],
    ["an empty in", { views: { in: [] } }],
    ["one bound", { views: { between: [1] } }],
    ["inverted bounds", { views: { between: [10, 9] } }],
    ["an order of booleans", { views: { lt: true } }],
    ["a number as a prefix", { views: { beginsWith: 1 } }],
    ["text for exists", { views: { exists: "false" } }],
    ["an empty any", { any: [] }],
  ])("a condition with %s is invalid_item", async (_, condition) => {
    expect(await outcome(() => posts.put(key, { if: condition as never }))).toBe("invalid_item");
    expect(await posts.get(key)).toBeUndefined();
  });

  test.each<[string, unknown]>([
    ["no object", undefined],
    ["an unknown clause", { sett: { title: "a" } }],
    ["a changed key field", { set: { id: 2 } }],
    ["a removed key field", { remove: ["user"] }],
    ["an add to an index field", { add: { rank: 1 } }],
    ["an add of text", { add: { title: "a" } }],
    ["an append of no list", { append: { notes: "a" } }],
    ["a remove of no list", { remove: "title" }],
    ["one field in two clauses", { set: { views: 1 }, add: { views: 1 } }],
    ["a key attribute", { set: { byRank_pk: "x" } }],
  ])("an update with %s is invalid_item", async (_, update) => {
    expect(await outcome(() => posts.update(key, update as never))).toBe("invalid_item");
  });

  test.each<unknown>([{ limit: 0 }, { limit: 1.5 }, { limit: "1" }, { reverse: "yes" }, { limt: 1 }])(
    "match options %j are invalid_item",
    async (options) => {
      expect(await outcome(() => posts.match({ user: "ada" }, options as never).page())).toBe("invalid_item");
    },
  );

  test.each<[string, string, () => unknown]>([
    ["a key with no id", "missing_field", () => posts.get({ user: "ada" } as never)],
    ["a fraction in a key", "invalid_value", () => posts.put({ ...key, id: 0.5 })],
    ["a match with no pk field", "missing_field", () => posts.match({ id: 1 } as never).page()],
    [
      "an undefined match field",
      "missing_field",
      () => posts.match({ ...key, id: undefined } as never).page(),
    ],
    [
      "a match on no key field",
      "invalid_value",
      () => posts.match({ user: "a", title: "a" } as never).page(),
    ],
    ["an empty range", "missing_field", () => posts.match({ user: "a" }, { range: {} }).page()],
    ["an unknown index", "invalid_item", () => posts.index("toString" as never)],
    ["a misspelt condition option", "invalid_item", () => posts.put(key, { iff: {} } as never)],
    ["an invalid Date", "invalid_item", () => posts.put({ ...key, at: new Date(NaN) })],
    ["a cycle", "invalid_item", () => posts.put({ ...key, title: loop as never })],
    ["a field named as a key attribute", "invalid_item", () => posts.put({ ...key, pk: "x" } as never)],
    ["a batch that is no list", "invalid_item", () => posts.putMany(key as never)],
  ])("%s is %s", async (_, code, call) => {
    expect(await outcome(call)).toBe(code);
  });

  test("a field renamed to a key attribute cannot overwrite the key", async () => {
    const renamed = declare({ pk: "user#<user>", attributes: { title: "pk" } }).on(memoryTable());
    expect(await outcome(() => renamed.put({ ...key, title: "a" }))).toBe("invalid_item");
    expect(await outcome(() => renamed.update(key, { set: { title: "a" } }))).toBe("invalid_item");
  });

  test("matchAll needs one table and one pk template", async () => {
    const table = memoryTable();
    const teams = declare({ pk: "team#<user>" }).on(table);
    const elsewhere = declare({ pk: "user#<user>" }).on(memoryTable());
    for (const other of [teams, elsewhere]) {
      const query = () => matchAll({ posts: Posts.on(table), other }, { user: "ada" }).page();
      expect(await outcome(query)).toBe("invalid_item");
    }
  });

  test("a message names the field and holds no value", async () => {
    const error = await posts.put({ ...key, notes: new Set(["secret", 1]) as never }).catch(String);
    expect(error).toContain("notes");
    expect(error).not.toContain("secret");
  });
});
