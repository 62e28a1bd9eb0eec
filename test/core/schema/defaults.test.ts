import { describe, expect, test, vi } from "vitest";
import { identify, keyspace } from "../../../src/index.js";
import { createStore } from "../../../src/store/index.js";
import { dynamicSchema, MOMENT, refusal, schema } from "../helpers.js";

const TEMPLATE = "page:<slug>:<locale>";

describe.each([
  ["schema", schema],
  ["dynamicSchema", dynamicSchema],
])("%s", (_, declare) => {
  const page = declare(TEMPLATE, { defaults: { locale: "en" } });

  test.each([
    [{}, "en"],
    [{ locale: undefined }, "en"],
    [{ locale: null }, "en"],
    [{ locale: "de" }, "de"],
    [{ locale: "" }, ""],
    [{ locale: 0 }, "0"],
    [{ LOCALE: "de" }, "de"],
  ])("%j gives the locale %j", (locale, text) => {
    const key = `page:home:${text}`;
    expect(page.build({ slug: "home", ...locale })).toBe(key);
    expect(page.safeBuild({ slug: "home", ...locale })).toEqual({ ok: true, key });
    expect(page.partial({ slug: "home" })(locale)).toBe(key);
    expect(page.partial(locale)({ slug: "home" })).toBe(key);
  });

  test("a partial whose open fields all have defaults needs no argument", () => {
    expect(page.partial({ slug: "home" })()).toBe("page:home:en");
  });

  test("a default stands in for neither a wrong value nor another field", () => {
    refusal(() => page.build({ slug: "home", locale: NaN }), "invalid_value", "<locale>");
    refusal(() => page.build("home"), "invalid_value", "an object of fields");
    expect(refusal(() => page.build({}), "missing_field").placeholders).toEqual(["slug"]);
  });

  test("a field left out of a selection means any", () => {
    expect(page.prefix({ slug: "home" })).toBe("page:home:");
    expect(page.glob({ slug: "home" })).toBe("page:home:*");
    expect(page.range({ slug: "home" })).toEqual({ gte: "page:home:", lt: "page:home;" });
    refusal(() => page.glob({ slug: "home", locale: undefined }), "missing_field");
  });

  test("parsing, the format and the fingerprint are those of the template", () => {
    expect(page.parse("page:home:en")).toEqual({ slug: "home", locale: "en" });
    expect(page.parse("page:home")).toBeUndefined();
    refusal(() => page.toFormat().make("home"), "missing_field", "<locale>");
    expect(page.fingerprint).toBe(declare(TEMPLATE).fingerprint);
  });

  test("derived schemas and keyspaces keep the defaults", () => {
    const keys: any = keyspace({ page: page.withTtl("1m").withMeta(1) }, { prefix: "app:" });
    expect(keys.page.build({ slug: "home" })).toBe("app:page:home:en");
    expect(identify(keys, "app:page:home:de")?.name).toBe("page");
  });

  test.each<[string, object, unknown, string]>([
    ["<user_id>:<n>", { defaults: { userId: 7 } }, { n: 1 }, "7:1"],
    ["<user_id>:<n>", { defaults: { userId: 7 } }, { user_id: 8, n: 1 }, "8:1"],
    ["<a.b>:<a.c>", { defaults: { a: { b: 1 } } }, { a: { c: 2 } }, "1:2"],
    ["<a.b>:<n>", { defaults: { a: { b: 1 } } }, { n: 2 }, "1:2"],
    ["k:<id>", { fields: { id: "sku" }, defaults: { sku: "x:y" } }, {}, "k:x%3Ay"],
    ["<a>_<n>:<a>", { defaults: { a: "x_y" } }, { n: 1 }, "x%5Fy_1:x_y"],
    ["k:<a>", { defaults: { a: "" } }, {}, "k:"],
    ["k:<a>", { defaults: {} }, { a: 1 }, "k:1"],
    ["k:<a:int>", { defaults: { a: 1 } }, undefined, "k:1"],
    ["k:<a:int>", { defaults: { a: 1 } }, 2, "k:2"],
    ["k:<a:date>", { defaults: { a: new Date(0) } }, MOMENT, "k:2026-03-09"],
  ])("%s with %j builds %j", (template, options, values, key) => {
    expect(declare(template, options).build(values)).toBe(key);
  });

  test.each<[unknown, string]>([
    [{ lokale: "en" }, "the property lokale names no placeholder"],
    [{ locale: undefined }, "no value for <locale>"],
    [{ locale: null }, "no value for <locale>"],
    [{ locale: {} }, "<locale> takes a string"],
    [{ page: "1" }, "<page:int> takes a safe integer"],
    ["en", "expected an object of fields"],
    [null, "no value for"],
  ])("the declaration refuses the defaults %j", (defaults, phrase) => {
    const template = "k:<locale>:<page:int>";
    const error = refusal(() => declare(template, { defaults }), "invalid_option", `defaults: ${phrase}`);
    expect(error.template).toBe(template);
    expect(error.message).not.toContain("select");
  });

  test("a default is written once, and a given value once for each key", () => {
    const write = vi.fn((tags: string[]) => tags.join());
    const defaults = { b: ["x"] };
    const { build } = declare("<a:tags>:<b:tags>", { kinds: { tags: { write } }, defaults });
    defaults.b.push("later");
    expect(build({ a: ["y"] })).toBe("y:x");
    expect(write).toHaveBeenCalledTimes(2);
  });
});

test("dynamicSchema takes a Map for the defaults and for the values", () => {
  const { build } = dynamicSchema(TEMPLATE, { defaults: new Map([["locale", "en"]]) });
  expect(build(new Map([["slug", "home"]]))).toBe("page:home:en");
  expect(build({ keyVars: () => ({ slug: "home", locale: "de" }) })).toBe("page:home:de");
});

test("a collection reads and writes with the default, and clears every locale", async () => {
  const pages: any = createStore()
    .collection(schema(TEMPLATE, { defaults: { locale: "en" } }))
    .of();
  await pages.set({ slug: "home" }, "Hello");
  await pages.set({ slug: "home", locale: "de" }, "Hallo");
  expect(await pages.get({ slug: "home", locale: "en" })).toBe("Hello");
  expect(await pages.clear({ slug: "home" })).toBe(2);
});
