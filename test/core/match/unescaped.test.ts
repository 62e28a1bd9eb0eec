import fc from "fast-check";
import { expect, test } from "vitest";
import { dynamicSchema, numbered, refusal } from "../helpers.js";

const unescaped = (template: string) => dynamicSchema(template, { escape: false });

test("values are written as they are, and still checked", () => {
  const { build } = unescaped("k:<a><b:int>/<c>");
  expect(build({ a: "x: %/", b: -1, c: ".." })).toBe("k:x: %/-1/..");
  refusal(() => build({ a: "x", b: "1", c: 1 }), "invalid_value", "<b:int>");
  refusal(() => build({ a: "\ud83d", b: 1, c: 1 }), "invalid_value", "surrogate");
  refusal(() => unescaped("<a:raw>:<b>"), "invalid_template", "last placeholder");
});

const LONG_LOWER = "\u{10428}".repeat(40) + "\u{1f400}x";

test.each([
  ["<a>:<b>", "x:y:z", { a: "x", b: "y:z" }],
  ["<a><b>", "xy", { a: "", b: "xy" }],
  ["<a>:<b:int>", "x:y:1", { a: "x:y", b: 1 }],
  ["<a:int><b:int>", "100", { a: 10, b: 0 }],
  ["<a>", "%3A", { a: "%3A" }],
  ["<a>:<a>", "x:x", { a: "x" }],
  ["<a>:<a>", "x:y", undefined],
  // Repeats are compared after the cut, so this key of a = "x:y" is missed.
  ["<a>:<a>", "x:y:x:y", undefined],
  ["<a>:<b>", "x:\ud800", undefined],
  // Halves of two different pairs must never be read as one (here capital) letter.
  ["<a:lower>", LONG_LOWER, { a: LONG_LOWER }],
  ["<a:lower>", "x" + LONG_LOWER, { a: "x" + LONG_LOWER }],
])("%s parses %j", (template, key, values) => {
  expect(unescaped(template).parse(key)).toEqual(values);
});

const isInteger = (text: string) => /^(0|-?[1-9]\d*)$/.test(text);
const READERS: Record<string, (text: string) => unknown> = {
  "": (text) => text,
  ":int": (text) => (isInteger(text) && Number.isSafeInteger(+text) ? +text : undefined),
  ":bigint": (text) => (isInteger(text) ? BigInt(text) : undefined),
  ":number": (text) => (Number.isFinite(+text) && String(+text) === text ? +text : undefined),
  ":lower": (text) => (text === text.toLowerCase() ? text : undefined),
  ":a|ab|b1": (text) => (["a", "ab", "b1"].includes(text) ? text : undefined),
  ":pad(2)": (text) => (/^\d\d$/.test(text) ? +text : undefined),
};

/** Tries every cut, shortest first. */
function shortestFit(parts: [string, string][], characters: string[], index = 0): object | undefined {
  if (index === parts.length) return characters.length ? undefined : {};
  const [kind, after] = parts[index]!;
  for (let end = 0; end <= characters.length; end++) {
    if (characters.slice(end, end + after.length).join("") !== after) continue;
    const value = READERS[kind]!(characters.slice(0, end).join(""));
    const rest = value !== undefined && shortestFit(parts, characters.slice(end + after.length), index + 1);
    if (rest) return { [`p${index}`]: value, ...rest };
  }
  return undefined;
}

test("parse agrees with a search of every cut", () => {
  const part = fc.tuple(
    fc.constantFrom(...Object.keys(READERS)),
    fc.constantFrom("", "", ":", "-", "1", "a:"),
  );
  const unit = fc.constantFrom(..."ab01A:-.🙂\u{10400}", "12", "1".repeat(50), "a".repeat(50));
  const piece = fc.tuple(part, fc.string({ unit, maxLength: 3 }));
  let matched = 0;
  fc.assert(
    fc.property(fc.array(piece, { minLength: 1, maxLength: 3 }), (pieces) => {
      const parts = pieces.map(([part]) => part);
      const template = parts.map(([kind, after], index) => `<p${index}${kind}>${after}`).join("");
      const text = pieces.map(([[, after], value]) => value + after).join("");
      const expected = shortestFit(parts, [...text]);
      if (expected) matched++;
      expect(unescaped("k" + template).parse("k" + text)).toEqual(expected);
    }),
    { seed: 1, numRuns: 2000 },
  );
  expect(matched).toBeGreaterThan(200);
});

// A parser that backtracks freely would never finish these.
test.each([
  [numbered(8) + "!", ":"],
  [numbered(8, "") + "!", "a"],
  [numbered(4, "", ":lower") + "!", "a"],
  [numbered(3, "", ":bigint") + "!", "1"],
  ["<a><b:int><c>:<d:uuid>", "1:"],
])("%s refuses the longest key of %j", (template, unit) => {
  expect(unescaped(template).matches(unit.repeat(65536 / unit.length))).toBe(false);
});

test("the longest keys parse with escaping too", () => {
  const { parse } = dynamicSchema("<a>:<b>");
  expect(parse(":".repeat(65536))).toBeUndefined();
  expect(parse("%25".repeat(21845) + ":")).toEqual({ a: "%".repeat(21845), b: "" });
});
