import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { hash } from "../../src/kinds/hash/index.js";
import { schema } from "../../src/index.js";
import { MOMENT, refusal } from "../core/helpers.js";

const digest = (json: string) => createHash("sha256").update(json).digest("hex").slice(0, 32);
const search: any = schema("search:<query:hash>", { kinds: { hash } });

test("is a fixed-width kind", () => {
  const text = "0e62ed0b90a46c2f211c2439329e801f";
  expect(search.build({ query: { q: "tea", page: 2 } })).toBe(`search:${text}`);
  expect(search.parse(`search:${text}`)).toEqual({ query: text });
  expect(search.glob()).toBe("search:" + "?".repeat(32));
  expect(search.glob({ query: { page: 2, q: "tea" } })).toBe(`search:${text}`);
  refusal(() => search.build({ query: null }), "missing_field");
});

test.each(["a", "é", "東", "🙂"])("agrees with node:crypto across block edges, for %s", (character) => {
  for (const length of [...Array(260).keys(), 8191, 100_000]) {
    const text = character.repeat(length);
    expect(hash.write(text), `length ${length}`).toBe(digest(`"${text}"`));
  }
});

const shared = { a: 1 };

test.each<[string, unknown, string]>([
  [
    "sorts at every depth, but not arrays",
    { b: [2, 1, { z: null, y: true }], a: {} },
    '{"a":{},"b":[2,1,{"y":true,"z":null}]}',
  ],
  ["sorts integer names as text", { 9: 0, 10: 0, "": 0, a: 0, B: 0 }, '{"":0,"10":0,"9":0,"B":0,"a":0}'],
  ["sorts by UTF-16 unit, not code point", { "\uff21": 0, "🙂": 0 }, '{"🙂":0,"\uff21":0}'],
  ["sorts names before escaping them", { A: 0, "\n": 0 }, '{"\\n":0,"A":0}'],
  [
    "writes numbers as ECMAScript does",
    [-0, 1e20, 1e21, 1e-6, 1e-7, 0.1 + 0.2],
    "[0,100000000000000000000,1e+21,0.000001,1e-7,0.30000000000000004]",
  ],
  ["escapes the least it can", '\b\t\n\f\r\x1f"\\/\x7f\u2028', '"\\b\\t\\n\\f\\r\\u001f\\"\\\\/\x7f\u2028"'],
  ["does not normalise", "e\u0301", '"e\u0301"'],
  ["drops undefined properties", { a: undefined, b: "" }, '{"b":""}'],
  ["writes a Date", [MOMENT], '["2026-03-09T07:05:01.002Z"]'],
  [
    "sorts what toJSON gives",
    { k: { toJSON: (name: string) => ({ z: name, a: 1 }) } },
    '{"k":{"a":1,"z":"k"}}',
  ],
  ["allows one object twice", [shared, shared], '[{"a":1},{"a":1}]'],
  ["keeps an own __proto__", JSON.parse('{"__proto__":1}'), '{"__proto__":1}'],
  ["takes an object with no prototype", Object.assign(Object.create(null), shared), '{"a":1}'],
  [
    "takes an instance's fields",
    new (class {
      a = 1;
    })(),
    '{"a":1}',
  ],
  ["takes false", false, "false"],
])("canonical JSON %s", (_, query, json) => {
  expect(search.build({ query })).toBe(`search:${digest(json)}`);
});

const cycle: unknown[] = [];
cycle.push({ cycle });

test.each<[string, unknown]>([
  ["NaN", NaN],
  ["infinity", -Infinity],
  ["bigint", 1n],
  ["function", () => 1],
  ["symbol", Symbol("s3cr3t")],
  ["symbol", { [Symbol("s3cr3t")]: 1 }],
  ["undefined", [undefined]],
  ["undefined", Array(1)],
  ["invalid Date", new Date(NaN)],
  ["lone surrogate", "s3cr3t\ud800"],
  ["lone surrogate", { "s3cr3t\udc00": 1 }],
  ["Map", new Map([["s3cr3t", 1]])],
  [
    "all getters",
    Object.create({
      get token() {
        return "s3cr3t";
      },
    }),
  ],
  ["Set", new Set(["s3cr3t"])],
  ["RegExp", /s3cr3t/],
  ["Error", new Error("s3cr3t")],
  ["Promise", Promise.resolve()],
  ["contains itself", cycle],
  ["nested", Array.from({ length: 20_000 }).reduce((inner) => [inner], 1)],
])("refuses what JSON would lose: %s (%#)", (phrase, value) => {
  for (const query of [value, { s3cr3t: value }, [value]]) {
    const { message } = refusal(() => search.build({ query }), "invalid_value", phrase);
    expect(message).toContain("<query:hash>");
    expect(message).not.toContain("s3cr3t");
  }
});
