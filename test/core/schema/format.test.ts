import { describe, expect, test } from "vitest";
import { format, MOMENT, refusal, schema } from "../helpers.js";

describe.each([
  ["toFormat", schema("k:<a>:<b:int>").toFormat()],
  ["format", format("k:%v:%d")],
])("%s", (_, { make, partial }) => {
  test("takes its arguments in one call or two", () => {
    const keys = [make(":", 1), partial()(":", 1), partial(":")(1), partial(":", 1)()];
    expect(keys).toEqual(Array(4).fill("k:%3A:1"));
  });

  test("refuses a wrong count or a wrong value", () => {
    for (const call of [
      () => make("a"),
      () => make(null, 1),
      () => partial(undefined),
      () => partial("a")(),
    ]) {
      refusal(call, "missing_field");
    }
    for (const call of [() => make("a", 1, undefined), () => partial("a", 1, 2), () => partial("a")(1, 2)]) {
      refusal(call, "invalid_value", "2 arguments");
    }
    refusal(() => make("a", "1"), "invalid_value", "integer");
    refusal(() => partial({}), "invalid_value");
  });
});

test("each occurrence of a placeholder takes an argument, and they must agree", () => {
  const { make, partial } = schema("<a>:<b>:<a>").toFormat();
  expect([make(1, 2, 1), partial(1)(2, 1)]).toEqual(["1:2:1", "1:2:1"]);
  refusal(() => make(1, 2, 3), "invalid_value", "<a>");
  refusal(() => partial(1)(2, 3), "invalid_value", "<a>");
  refusal(() => make(1, 2), "missing_field", "<a>");
});

test.each([
  [schema("user:<a>:<b:int>").toFormat(), "user:%v:%v", true],
  [schema("5%:{{x}}:<a>.png").toFormat(), "5%%:{x}:%v.png", true],
  [schema("<a>:<b>").toFormat(), "%v:%v", false],
  [schema("k:<a>/<b>").toFormat(), "k:%v/%v", false],
  [schema("jobs").toFormat(), "jobs", true],
  [format("p:%s:%d"), "p:%s:%d", true],
  [format("p:%%%s"), "p:%%%s", false],
])("describes itself: %#", (keyFormat, text, isColonSeparated) => {
  expect(String(keyFormat)).toBe(text);
  expect(keyFormat.split()).toEqual(text.split(":"));
  expect(keyFormat.isColonSeparated()).toBe(isColonSeparated);
});

test.each<[string, unknown[], string]>([
  ["%v:%v", [false, MOMENT], "false:2026-03-09T07%3A05%3A01.002Z"],
  ["%d:%d", [-1, 2n ** 64n], "-1:18446744073709551616"],
  ["%s_%s", ["a_", "b_"], "a%5F_b_"],
  ["%%v<a>{{b}}%s", [".."], "%v<a>{{b}}%2E%2E"],
  ["jobs", [], "jobs"],
  ["%05d:%05d:%05d:%05d", [42, 0, -42, 123456], "00042:00000:-0042:123456"],
  ["%01d:%020d", [-1, 2n ** 60n], "-1:01152921504606846976"],
  ["log:%04d%02dT%02d", [2026, 3, 100], "log:202603T100"],
  ["%%05d:%03d-%s", [-5, "x"], "%05d:%2D05-x"],
])("format(%j)", (text, args, key) => {
  expect(format(text).make(...args)).toBe(key);
});

test.each([
  ["%s", 1],
  ["%d", 1.5],
  ["%d", 2 ** 53],
  ["%05d", 1.5],
  ["%05d", "42"],
  ["%v", NaN],
  ["%s", ""],
])("%s refuses %j", (text, value) => {
  refusal(() => format(text).make(value), "invalid_value");
});

test.each([
  ["k:%x", 2],
  ["k:%", 2],
  ["k:%5d", 2],
  ["k:%00d", 2],
  ["k:%0100d", 2],
  ["k:%05s", 2],
  ["%d%05d", 2],
  ["%v%v", 2],
  ["%dx%d", 3],
  ["", 0],
])("format refuses %j", (text, position) => {
  expect(refusal(() => format(text), "invalid_template").position).toBe(position);
});

test("a padded number that touches the next verb must fit its width", () => {
  refusal(() => format("%02d%d").make(123, 4), "invalid_value", "at most 2 characters");
  refusal(() => format("%02d%d").make(-10, 4), "invalid_value", "at most 2 characters");
  expect(format("%02d%d", { escape: false }).make(123, 4)).toBe("1234");
});

test("format's only option is escape", () => {
  expect(format("%s%s", { escape: false }).make("a:", "b")).toBe("a:b");
  refusal(() => format("%s", { ttl: "1s" }), "invalid_option", "ttl");
});
