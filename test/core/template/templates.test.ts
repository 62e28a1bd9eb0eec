import { describe, expect, test } from "vitest";
import { dynamicSchema, format, numbered, refusal, schema } from "../helpers.js";

class Plain {}

describe.each([
  ["schema(template)", schema],
  ["schema()(template)", schema()],
  ["schema(Class)(template)", schema(Plain)],
  ["dynamicSchema", dynamicSchema],
])("%s", (_, declare) => {
  test.each([
    ["u:<a>:<b:int>", "u:x:2"],
    ["u:{a}:{b:int}", "u:x:2"],
    ["<b>:<a>:<b>", "2:x:2"],
    ["{u:<a>}:cart", "{u:x}:cart"],
    ["{<a>}", "{x}"],
    ["{{<a>}}", "{x}"],
    ["{{{a}}}", "{x}"],
    ["{{a}}", "{a}"],
    ["}<a>{", "}x{"],
    ["{user:1}:<a>", "{user:1}:x"],
    ["{user:nokind}:<a>", "{user:nokind}:x"],
    ["100% a|b:<a>", "100% a|b:x"],
    ["<größe>:<$>", "3:4"],
  ])("%s builds %s", (template, key) => {
    expect(declare(template).build({ a: "x", b: 2, größe: 3, $: 4 })).toBe(key);
  });

  test.each([
    ["u:<id", 2, "no partner"],
    ["a->b:<id>", 2, "no partner"],
    ["u:<<id>>", 2, "no partner"],
    ["u:{id", 2, "no partner"],
    ["u:{id}:}", 7, "no partner"],
    ["{u:{id}}", 0, "no partner"],
    ["u:<>", 2, "needs a name"],
    ["u:{}", 2, "needs a name"],
    ["u:<1a>", 2, "needs a name"],
    ["u:<a-b>", 2, "needs a name"],
    ["u:< a >", 2, "needs a name"],
    ["u:<a..b>", 2, "needs a name"],
    ["u:<a.>", 2, "needs a name"],
    ["<a>:{b}", 4, "two spellings"],
    ["{b:int}:<a>", 0, "two spellings"],
    ["u:<a:integer>", 2, "unknown kind"],
    ["u:<a:>", 2, "unknown kind"],
    ["u:<a:constructor>", 2, "unknown kind"],
    ["u:<a:pad(0)>", 2, "pad(1) to pad(99)"],
    ["u:<a:pad(100)>", 2, "pad(1) to pad(99)"],
    ["u:<a:pad(04)>", 2, "pad(1) to pad(99)"],
    ["u:<a:x|>", 2, "<a:x|>"],
    ["u:<a:x/y|z>", 2, "<a:x/y|z>"],
    ["u:<a:x y|z>", 2, "<a:x y|z>"],
    ["u:<a:5%|z>", 2, "<a:5%|z>"],
    ["<a><b>", 3, "run together"],
    ["<a>x<b>", 4, "run together"],
    ["<a>%<b>", 4, "run together"],
    ["<a>→<b>", 4, "run together"],
    ["<a><b:uuid>", 3, "run together"],
    ["f:<a:raw>:<b>", 2, "last placeholder"],
    ["<a:int>:<a>", 8, "disagree"],
    ["<a>:<a.b>", 4, "disagree"],
    ["<a.b.c>:<a.b>", 8, "disagree"],
    ["a\ud800:<a>", 1, "lone surrogate"],
    ["", 0, "not empty"],
  ])("refuses %j at %i", (template, position, phrase) => {
    const error = refusal(() => declare(template), "invalid_template", phrase);
    expect(error).toMatchObject({ template, position });
  });

  test.each([[undefined], [null], [7], [{}]])("refuses the template %j", (template) => {
    refusal(() => declare(template), "invalid_template", "string");
  });

  test.each([
    [null, "options"],
    ["10m", "options"],
    [[], "options"],
    [{ tll: "1s" }, "tll"],
    [{ escape: "no" }, "escape"],
    [{ fields: { a: 1 } }, "fields"],
    [{ fields: ["a"] }, "fields"],
    [{ kinds: { k: String } }, "kinds"],
    [{ kinds: { k: {} } }, "kinds"],
    [{ kinds: { k: { write: String, read: 1 } } }, "kinds"],
    [{ kinds: { k: { write: String, width: 0 } } }, "kinds"],
    [{ kinds: { k: { write: String, width: 1.5 } } }, "kinds"],
  ])("refuses the options %j", (options, phrase) => {
    expect(refusal(() => declare("u:<a>", options), "invalid_option", phrase).template).toBe("u:<a>");
  });

  test("takes an undefined option as absent", () => {
    const options = { ttl: undefined, fields: undefined, kinds: undefined, escape: undefined };
    expect(declare("u:<a>", options).build({ a: ":" })).toBe("u:%3A");
  });
});

test("a class's template goes in a second call", () => {
  refusal(() => schema(Plain, "u:<a>"), "invalid_option", "second call");
});

test("{name:kind} is a slip once the kind is declared", () => {
  const kinds = { money: { write: String } };
  refusal(() => schema("{b:money}:<a>", { kinds }), "invalid_template", "two spellings");
});

describe("limits", () => {
  test.each([
    ["schema", 100, schema],
    ["dynamicSchema", 1000, dynamicSchema],
  ])("%s takes %i placeholders", (_, most, declare) => {
    const { build, parse, placeholders } = declare(numbered(most));
    const values = Object.fromEntries(placeholders.map((name: string) => [name, name]));
    expect(build(values)).toBe(numbered(most).replace(/[<>]/g, ""));
    expect(parse(build(values))).toEqual(values);
    const error = refusal(() => declare(numbered(most + 1)), "invalid_template", "at most");
    expect(error.position).toBe(numbered(most).length + 1);
  });

  test("format takes 1,000 verbs", () => {
    expect(format(":%d".repeat(1000)).make(...Array(1000).fill(1))).toBe(":1".repeat(1000));
    refusal(() => format(":%d".repeat(1001)), "invalid_template", "at most");
  });

  test("a template has 65,536 units, and its message stays short", () => {
    expect(schema("x".repeat(65536)).build()).toHaveLength(65536);
    const { message } = refusal(() => schema("x".repeat(65537)), "invalid_template", "65536");
    expect(message.length).toBeLessThan(500);
  });

  test("a key has 65,536 units, counted after escaping", () => {
    const { build, matches, partial, toFormat } = schema("k:<a>");
    const longest = "x".repeat(65534);
    expect(matches(build({ a: longest }))).toBe(true);
    expect(matches(`k:${longest}x`)).toBe(false);
    for (const a of [longest + "x", ":".repeat(21845), "x".repeat(1e6)]) {
      refusal(() => build({ a }), "invalid_value", "65536");
      refusal(() => partial({ a })(), "invalid_value", "65536");
      refusal(() => toFormat().make(a), "invalid_value", "65536");
    }
  });
});
