import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { findOverlap } from "../../src/index.js";
import { hash as hashAlone } from "../../src/kinds/hash/index.js";
import { hash, hour, list, minute, month, stringable } from "../../src/kinds/index.js";
import { compareBytes, inRange, MOMENT, refusal, schema } from "../core/helpers.js";

const kinds = { hash, hour, list, minute, month, stringable };
const keyOf = (kind: string) => schema(`k:<value:${kind}>`, { kinds });
const seeded = { seed: 1, numRuns: 300 };

test("both entry points export one hash", () => {
  expect(hash).toBe(hashAlone);
});

test.each([{}, [1], new URL("https://example.com")])("the error for the object %j names the kinds", (id) => {
  refusal(() => schema("k:<id>").build({ id }), "invalid_value", "list or stringable from keyschema/kinds");
});

test("the error for a number does not", () => {
  expect(refusal(() => schema("k:<id>").build({ id: NaN }), "invalid_value").message).not.toContain("kinds");
});

describe.each<[string, (start: Date) => unknown, string[]]>([
  [
    "month",
    (start) => (start.setUTCDate(1), start.setUTCHours(0, 0, 0, 0)),
    ["2026-13", "2026-00", "summary"],
  ],
  ["hour", (start) => start.setUTCMinutes(0, 0, 0), ["2026-03-09T24", "2026-02-30T00", "2026-03-09t07"]],
  ["minute", (start) => start.setUTCSeconds(0, 0), ["2026-03-09T0760", "2026-03-09T2400", "2026-03-09T07-5"]],
])("%s", (kind, truncate, strangers) => {
  const key = keyOf(kind);
  const moment = fc.date({ min: new Date("0000-01-01"), max: new Date("9999-12-31"), noInvalidDate: true });
  const startOf = (value: Date) => {
    const start = new Date(value);
    truncate(start);
    return start;
  };

  test("parses to the start of the bucket, and sorts by time", () => {
    fc.assert(
      fc.property(moment, moment, (a, b) => {
        expect(key.parse(key.build({ value: a }))).toEqual({ value: startOf(a) });
        const order = compareBytes(key.build({ value: a }), key.build({ value: b }));
        expect(order).toBe(Math.sign(+startOf(a) - +startOf(b)));
      }),
      seeded,
    );
  });

  test("bounds a range by whole buckets, and needs no separator", () => {
    const { build, range } = schema(`k:<at:${kind}><id>`, { kinds });
    expect(inRange(build({ at: MOMENT, id: 1 }), range({}, { lte: startOf(MOMENT) }))).toBe(true);
    expect(inRange(build({ at: MOMENT, id: 1 }), range({}, { lt: MOMENT }))).toBe(false);
  });

  test.each([new Date(NaN), new Date("+010000-01-01"), "2026-03-09", 0])("refuses %j", (value) => {
    refusal(() => key.build({ value }), "invalid_value", `${kind} takes a valid Date`);
  });

  test.each(strangers)("neither parses nor overlaps %s", (text) => {
    expect(key.parse(`k:${text}`)).toBeUndefined();
    expect(findOverlap(key, schema(`k:${text}`))).toBeUndefined();
  });

  test("overlaps only what can write its texts", () => {
    expect(findOverlap(key, schema("k:<id:int>"))).toBeUndefined();
    expect(key.matches(findOverlap(key, schema("k:<id>")))).toBe(true);
    expect(key.matches(findOverlap(key, schema("k:<year:pad(4)>-<rest>")))).toBe(true);
  });
});

test("a kind derived from month does not borrow its shape", () => {
  const write = () => "summary";
  for (const derived of [{ ...month, write }, Object.create(month, { write: { value: write } })]) {
    const key = schema("k:<at:derived>", { kinds: { derived } });
    expect(findOverlap(key, schema("k:s<rest>"))).toBeDefined();
  }
});

describe("list", () => {
  test.each(["k:<value:list>", "<value:list>,<n>", "<value:list>~<n>"])(
    "%s gives every list back",
    (template) => {
      const { build, parse } = schema(template, { kinds });
      const item = fc.string({ unit: fc.constantFrom(..."~01,%:.a"), maxLength: 3 });
      fc.assert(
        fc.property(fc.array(item, { maxLength: 3 }), (value) => {
          expect(parse(build({ value, n: 1 })).value).toEqual(value);
        }),
        seeded,
      );
    },
  );

  test.each(["a,,b", "a~", "~2", ","])("does not parse %s, which it never writes", (text) => {
    expect(keyOf("list").parse(`k:${text}`)).toBeUndefined();
  });

  test.each<[unknown, string]>([
    ["a,b", "list takes an array, not this String"],
    [new Set(["a"]), "not this Set"],
    [["a", null], "item 1 must be a string"],
    [Array(1), "item 0"],
    [[["a"]], "not this Array"],
    [[NaN], "item 0"],
    [["\ud83d", "\ude00"], "lone surrogate"],
  ])("refuses %j", (value, phrase) => {
    refusal(() => keyOf("list").build({ value }), "invalid_value", phrase);
  });
});

describe("stringable", () => {
  class Id {
    toString() {
      return "65f0:c3";
    }
  }

  test.each([
    [new Id(), "65f0%3Ac3"],
    [new (class extends Id {})(), "65f0%3Ac3"],
    [new URL("https://example.com/a"), "https%3A%2F%2Fexample.com%2Fa"],
    [7, "7"],
  ])("writes %s", (value, text) => {
    expect(keyOf("stringable").build({ value })).toBe(`k:${text}`);
  });

  test.each<[string, unknown, string]>([
    ["a plain object", { id: 1 }, "needs a toString"],
    ["an instance with no toString", new (class Row {})(), "needs a toString"],
    ["an object with no prototype", Object.create(null), "needs a toString"],
    ["an object of another realm", runInNewContext("({})"), "needs a toString"],
    ["a promise", Promise.resolve(new Id()), "this Promise lacks"],
    ["a toString that gives no string", { toString: () => ({}) }, "needs a toString"],
    ["an array", ["a"], "use the kind list"],
    ["a Buffer", Buffer.from([255]), "takes no bytes"],
    ["a class", Id, "not this Function"],
    ["NaN", NaN, "not this Number"],
  ])("refuses %s", (_, value, phrase) => {
    refusal(() => keyOf("stringable").build({ value }), "invalid_value", phrase);
  });
});
