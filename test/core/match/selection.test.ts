import { describe, expect, test } from "vitest";
import { dynamicSchema, inRange, MOMENT, refusal, schema } from "../helpers.js";

const log = schema("log:<org_id>:<n:pad(2)>:<id>");

describe.each(["prefix", "glob", "range"])("an accident does not widen %s", (member) => {
  test.each([[undefined], [null], [{}], [{ orgId: undefined }], [{ orgId: 1, n: null }]])(
    "%j is missing",
    (some) => {
      refusal(() => log[member](some), "missing_field");
    },
  );

  test.each([[{ org: 1 }], [{ orgId: 1, extra: undefined }], [{ orgId: 1, n: "1" }], [1], [[]]])(
    "%j is invalid",
    (some) => {
      refusal(() => log[member](some), "invalid_value");
    },
  );

  test("in nested objects, mapped fields and Maps", () => {
    const select = dynamicSchema("k:<u.a>:<u.b>:<c>", { fields: { c: "mapped" } })[member];
    for (const some of [{ u: {} }, { u: 1 }, { u: { a: 1, b: undefined } }, new Map(), { keyVars() {} }]) {
      refusal(() => select(some), "missing_field");
    }
    const strays = [
      { u: { a: 1, z: 1 } },
      { u: { a: 1 }, c: 1 },
      new Map<unknown, unknown>([
        ["u", { a: 1 }],
        [0, 1],
      ]),
    ];
    for (const some of strays) refusal(() => select(some), "invalid_value", "names no placeholder");
  });
});

describe("prefix", () => {
  test("runs to the first placeholder not given", () => {
    expect([log.prefix(), log.prefix({ orgId: "a:" }), log.prefix({ orgId: 1, n: 2 })]).toEqual([
      "log:",
      "log:a%3A:",
      "log:1:02:",
    ]);
    expect(schema("<a>:<b>:<a>").prefix({ a: 1 })).toBe("1:");
    expect(schema("<u.a>:<u.b>").prefix({ u: { a: 1 } })).toBe("1:");
  });

  test("refuses a gap, every field, and an empty result", () => {
    expect(refusal(() => log.prefix({ id: 1 }), "missing_field").placeholders).toEqual(["org_id", "n"]);
    refusal(() => log.prefix({ orgId: 1, n: 1, id: 1 }), "invalid_value", "build");
    refusal(() => schema("jobs").prefix(), "invalid_value", "build");
    refusal(() => schema("<a>:<b>").prefix(), "invalid_value", "empty");
  });
});

test("glob", () => {
  expect([log.glob(), log.glob({ id: "*?[a]" })]).toEqual(["log:*:??:*", "log:*:??:\\*\\?\\[a\\]"]);
  expect(schema("[*]\\<a>:<b:raw>").glob({ b: "\\" })).toBe("\\[\\*\\]\\\\*:\\\\");
  expect(schema("<a:uuid><b:date><c:datetime><d:sortable>").glob()).toBe("?".repeat(36 + 10 + 20 + 17));
});

describe("range", () => {
  test.each([
    ["k:<a>", "k:", "k;"],
    ["<a>", "", undefined],
    ["jobs", "jobs", "jobs\0"],
    ["k\ud7ff<a>", "k\ud7ff", "k\ue000"],
    ["k\uffff<a>", "k\uffff", "k\u{10000}"],
    ["k\u{10ffff}<a>", "k\u{10ffff}", "l"],
    ["\u{10ffff}<a>", "\u{10ffff}", undefined],
  ])("of every key of %j", (template, gte, lt) => {
    expect(schema(template).range()).toEqual({ gte, lt });
  });

  test("of every field is that key alone", () => {
    expect(log.range({ orgId: 1, n: 2, id: 3 })).toEqual({ gte: "log:1:02:3", lt: "log:1:02:3\0" });
  });

  test.each([
    [{ gt: 9 }, [10, 99]],
    [{ gte: 9, lt: 99 }, [9, 10]],
    [{ lte: 9 }, [0, 9]],
    [{ gte: 0, gt: 0, lt: 99, lte: 9 }, [9]],
    [{ gt: 99 }, []],
    [{ lt: 0 }, []],
    [{ gte: 10, lte: 0 }, []],
  ])("within %j", (bounds, selected) => {
    const range = log.range({ orgId: 1 }, bounds);
    expect([0, 9, 10, 99].filter((n) => inRange(log.build({ orgId: 1, n, id: "🙂" }), range))).toEqual(
      selected,
    );
    // Some stores refuse a range that runs backwards.
    expect(range.gte <= range.lt).toBe(true);
  });

  test("{} bounds the first placeholder, and a date counts as its day", () => {
    const { range } = schema("<day:date>:<id>");
    expect(range({}, { gte: MOMENT })).toEqual({ gte: "2026-03-09", lt: undefined });
    expect(inRange("2026-03-09:x", range({}, { lte: MOMENT }))).toBe(true);
    expect(inRange("2026-03-09:x", range({}, { lt: MOMENT }))).toBe(false);
    refusal(() => range(undefined, { gte: MOMENT }), "missing_field");
  });

  test.each([
    [{ orgId: 1 }, undefined, "missing_field"],
    [{ orgId: 1 }, {}, "missing_field"],
    [{ orgId: 1 }, { gte: 1, lt: undefined }, "missing_field"],
    [{ orgId: 1 }, { gt: null }, "missing_field"],
    [{ n: 1 }, { gt: 1 }, "missing_field"],
    [{ orgId: 1 }, { from: 1 }, "invalid_value"],
    [{ orgId: 1 }, { lt: 100 }, "invalid_value"],
    [{}, { gt: 1 }, "invalid_value"],
    [{ orgId: 1, n: 1, id: 1 }, { gt: 1 }, "invalid_value"],
  ])("refuses %j within %j", (leading, bounds, code) => {
    refusal(() => log.range(leading, bounds), code);
  });
});
