import { describe, expect, test } from "vitest";
import { MOMENT, refusal, schema } from "../helpers.js";

const user = schema("user:<user_id>:<name>");

test("template and placeholders", () => {
  expect(schema("{b}:{a.x:int}:{b}")).toMatchObject({
    template: "{b}:{a.x:int}:{b}",
    placeholders: ["b", "a.x"],
  });
  expect(schema("jobs").placeholders).toEqual([]);
});

test("a schema is immutable, and keeps no tie to its options", () => {
  const fields = { a: "x" };
  const declared = schema("k:<a>", { fields });
  fields.a = "y";
  expect(declared.build({ x: 1, y: 2 })).toBe("k:1");
  expect(() => (declared.template = "other")).toThrow(TypeError);
  expect(() => declared.placeholders.push("b")).toThrow(TypeError);
});

test("functions work detached, and ignore the extra arguments of map", () => {
  const rows = [{ userId: 1, name: "a" }];
  expect(rows.map(user.build)).toEqual(["user:1:a"]);
  expect(rows.map(user.safeBuild)).toEqual([{ ok: true, key: "user:1:a" }]);
  expect([{ name: "a" }].map(user.partial({ userId: 1 }))).toEqual(["user:1:a"]);
  expect(["user:1:a", "user:1"].filter(user.matches).map(user.parse)).toEqual([{ user_id: "1", name: "a" }]);
});

describe("ttl and meta", () => {
  test.each([
    [undefined, undefined, undefined],
    ["0.1ms", 1, 1],
    ["1.5ms", 2, 1],
    ["1001ms", 1001, 2],
    ["1.1s", 1100, 2],
    ["10m", 600_000, 600],
    ["1.5h", 5_400_000, 5400],
    ["1d", 86_400_000, 86_400],
    ["2w", 1_209_600_000, 1_209_600],
  ])("%s", (ttl, ttlMs, ttlSeconds) => {
    expect(schema("k", { ttl })).toMatchObject({ ttlMs, ttlSeconds });
  });

  test.each([
    60,
    "60",
    "0s",
    "0.0ms",
    "-1s",
    ".5s",
    "1.s",
    "1e3s",
    "1 s",
    "1S",
    "1y",
    "1h30m",
    "",
    null,
    "9".repeat(20) + "w",
  ])("refuses %j", (ttl) => {
    refusal(() => schema("k", { ttl }), "invalid_option", "unit");
    refusal(() => user.withTtl(ttl), "invalid_option", "unit");
  });

  test("withTtl and withMeta change one thing in a new schema", () => {
    const meta = { owner: "billing" };
    const first = schema("k:<a>", { ttl: "1s", meta, escape: false });
    const { fingerprint } = first;
    expect(first.withTtl("2s")).toMatchObject({ ttlMs: 2000, meta, fingerprint });
    expect(first.withMeta(0)).toMatchObject({ ttlMs: 1000, meta: 0, fingerprint });
    expect(first.withMeta(0).withTtl("2s").build({ a: ":" })).toBe("k::");
    expect(first.ttlMs).toBe(1000);
    expect(first.meta).toBe(meta);
    expect(Object.isFrozen(meta)).toBe(false);
  });
});

test("safeBuild returns the schema's errors, and throws the caller's own", () => {
  expect(user.safeBuild({ name: "a" })).toMatchObject({ ok: false, error: { code: "missing_field" } });
  const broken = {
    get userId() {
      throw new RangeError();
    },
  };
  expect(() => user.safeBuild(broken)).toThrow(RangeError);
});

describe("partial", () => {
  test("checks and writes at once", () => {
    refusal(() => user.partial({ name: [] }), "invalid_value", "<name>");
    const at = new Date(MOMENT);
    const rest = schema("<at:date>:<n>").partial({ at });
    at.setTime(0);
    expect(rest({ n: 1 })).toBe("2026-03-09:1");
  });

  test("functions of one schema keep their own values", () => {
    const all = Array.from({ length: 100 }, (_, userId) => user.partial({ userId }));
    expect(all.map((rest) => rest({ name: "a" }))).toEqual(all.map((_, id) => `user:${id}:a`));
  });

  test.each([null, undefined])("leaves a field that is %s unbound", (name) => {
    const rest = user.partial({ userId: 1, name });
    expect(rest({ name: "a" })).toBe("user:1:a");
    expect(refusal(rest, "missing_field").placeholders).toEqual(["name"]);
  });

  test.each(["user_id", "userId", "USER_ID"])("a bound field that comes again as %s must agree", (name) => {
    const rest = user.partial({ userId: 1 });
    expect(rest({ name: "a", [name]: 1 })).toBe("user:1:a");
    const inherited = Object.assign(Object.create({ [name]: 2 }), { name: "a" });
    for (const values of [{ name: "a", [name]: 2 }, inherited]) {
      refusal(() => rest(values), "invalid_value", "<user_id>");
    }
    refusal(() => user.partial({ userId: 1, name: "a" })({ [name]: 2 }), "invalid_value", "<user_id>");
  });

  test("binds part of a nested object, and mapped fields", () => {
    const rest = schema("<u.id>:<u.name>:<n>", { fields: { n: "count" } }).partial({
      u: { id: 1 },
      count: 3,
    });
    expect(rest({ u: { name: "a" } })).toBe("1:a:3");
    refusal(() => rest({ u: { id: 2, name: "a" } }), "invalid_value", "<u.id>");
    refusal(() => rest({ u: { name: "a" }, count: 4 }), "invalid_value", "<n>");
  });
});

describe("parse", () => {
  test("gives values by placeholder name, nested by dots", () => {
    const { parse } = schema("<u.id:int>:<u.home.city>:<n_n>", { fields: { n_n: "count" } });
    expect(parse("1:a%20b:2")).toEqual({ u: { id: 1, home: { city: "a b" } }, n_n: "2" });
  });

  test.each([
    ["k:<a>:<b>", ["k:1", "k:1:2:3", "K:1:2", "xk:1:2", "", 1, null, undefined, ["k:1:2"]]],
    ["<a>:<a>", ["1:2"]],
    ["<a>", [""]],
    ["ab<a>ba", ["aba"]],
    ["<a>_<b>", ["a_%5F"]],
    ["jobs", ["job", "jobs:"]],
  ])("%s refuses what build cannot give", (template, keys) => {
    const { parse, matches } = schema(template);
    for (const key of keys) expect([parse(key), matches(key)], String(key)).toEqual([undefined, false]);
  });
});
