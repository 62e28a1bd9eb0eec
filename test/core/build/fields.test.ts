import { describe, expect, test } from "vitest";
import { dynamicSchema, MOMENT, refusal, schema } from "../helpers.js";

class Base {
  get userId() {
    return 7;
  }
  get orgID() {
    return 7;
  }
}
class Derived extends Base {}

describe.each([
  ["schema", schema()],
  ["dynamicSchema", dynamicSchema],
])("%s", (_, declare) => {
  test.each<[string, string, unknown, object?]>([
    ["the exact name", "user_id", { user_id: 7, other: {} }],
    ["camelCase", "user_id", { userId: 7 }],
    ["a loose name", "user_id", { USER_ID: 7 }],
    ["snake_case for camelCase", "userId", { user_id: 7 }],
    ["exact before loose", "user_id", { userID: 1, user_id: 7 }],
    ["camelCase before loose", "user_id", { userID: 1, userid: 2, userId: 7 }],
    ["two names that agree", "user_id", { user_id: 7, userId: 7 }],
    ["past an undefined name", "user_id", { user_id: undefined, userId: 7 }],
    ["_id beside id", "_id", { _id: 7, id: "seven" }],
    ["each nested step", "the_user.home_org.org_id", { theUser: { home_org: { ORGID: 7 } } }],
    ["fields first", "user_id", { user_id: 1, userId: 2, id: 7 }, { user_id: "id" }],
    ["fields for a dotted name", "user.id", { uid: 7 }, { "user.id": "uid" }],
    ["a fields value with a dot as one name", "a", { "x.y": 7, x: { y: 1 } }, { a: "x.y" }],
    ["an inherited getter", "user_id", new Derived()],
    ["an inherited getter, loosely", "org_id", new Derived()],
    ["an inherited value", "a", Object.create({ a: 7 })],
    ["an object with no prototype", "a_b", Object.assign(Object.create(null), { AB: 7 })],
    ["an own constructor", "constructor", { constructor: 7 }],
    ["an own __proto__", "__proto__", JSON.parse('{"__proto__":7}')],
    ["toString past the built-in one", "to_string", { to_string: 7 }],
    ["a bare value", "id", 7],
  ])("finds %s", (_, name, values, fields) => {
    expect(declare(`k:<${name}>`, { fields }).build(values)).toBe("k:7");
  });

  test.each<[string, unknown, object?]>([
    ["a", undefined],
    ["a", null],
    ["a", { a: undefined }],
    ["a.b", { a: null }],
    ["a.length", { a: "text" }],
    ["constructor", {}],
    ["__proto__", {}],
    ["value_of", {}],
    ["constructor.name", {}],
    ["a", { a: 1, user_id: 1, userID: 1 }, { a: "userId" }],
    ["a", {}, { a: "toString" }],
  ])("misses <%s> in %j", (name, values, fields) => {
    const error = refusal(() => declare(`k:<${name}>`, { fields }).build(values), "missing_field");
    expect(error.placeholders).toEqual([name]);
  });

  test.each([
    [{ user_id: 1, userId: 2 }, "user_id and userId"],
    [{ userID: 1, USERID: 1 }, "userID or USERID"],
  ])("refuses the rival names in %j", (values, phrase) => {
    refusal(() => declare("k:<user_id>").build(values), "invalid_value", phrase);
  });

  test("equal dates under both names agree", () => {
    const values = { made_at: MOMENT, madeAt: new Date(MOMENT) };
    expect(declare("<made_at:date>").build(values)).toBe("2026-03-09");
  });

  test("a bare value fills one distinct placeholder, and no more", () => {
    const { build } = declare("<a>:<a>");
    expect(["", 0, 1n, false].map(build)).toEqual([":", "0:0", "1:1", "false:false"]);
    expect(declare("<at:date>").build(MOMENT)).toBe("2026-03-09");
    refusal(() => declare("<a>:<b>").build(1), "invalid_value", "object");
  });

  test.each(["tenant_id", "tenantId", "TENANTID"])("ignores a polluted Object.prototype.%s", (name) => {
    const { build, safeBuild, partial, glob } = declare("k:<tenant_id>:<n>");
    build({ tenantId: 1, n: 1 });
    let seen;
    (Object.prototype as any)[name] = "polluted";
    try {
      seen = [
        safeBuild({ n: 2 }).error?.code,
        build({ tenant_id: 1, n: 2 }),
        partial({ tenantId: 1 })({ n: 2 }),
        glob({ n: 2 }),
      ];
    } finally {
      delete (Object.prototype as any)[name];
    }
    expect(seen).toEqual(["missing_field", "k:1:2", "k:1:2", "k:*:2"]);
  });

  test.each(["__proto__", "__proto__.x", "constructor.prototype.x"])("parses <%s> as own data", (name) => {
    const { build, parse } = declare(`k:<${name}>`);
    const values = parse("k:v");
    expect(Object.keys(values)).toEqual([name.split(".")[0]]);
    expect(Object.getPrototypeOf(values)).toBe(Object.prototype);
    expect("x" in {}).toBe(false);
    expect(build(values)).toBe("k:v");
  });
});

test.each([
  ["keyVars() before fields", { userId: 1, keyVars: () => ({ user_id: 7, n: 2 }) }],
  ["keyVars() before entries", Object.assign(new Map([["n", 1]]), { keyVars: () => ({ userId: 7, n: 2 }) })],
  ["a Map", new Map(Object.entries({ userId: 7, n: 2 }))],
  ["a Map from keyVars()", { keyVars: () => new Map(Object.entries({ user_id: 7, n: 2 })) }],
])("dynamicSchema reads %s", (_, values) => {
  const { build, partial, glob } = dynamicSchema("k:<user_id>:<n>");
  expect([build(values), partial(values)(), partial({})(values), glob(values)]).toEqual(
    Array(4).fill("k:7:2"),
  );
});

test("a Map's own members are not fields", () => {
  refusal(() => dynamicSchema("k:<size>").build(new Map()), "missing_field");
});

describe("a hyphen in the brace spelling", () => {
  const { build, parse, prefix, partial } = schema("u:{user-id}:{n}");

  test.each(["user-id", "userId", "user_id", "UserID"])("{user-id} finds %s", (field) => {
    expect(build({ [field]: 7, n: 1 })).toBe("u:7:1");
    expect(prefix({ [field]: 7 })).toBe("u:7:");
    refusal(() => partial({ userId: 7 })({ [field]: 8, n: 1 }), "invalid_value", "{user-id}");
  });

  test("parse names the value as the template does", () => {
    expect(parse("u:7:1")).toEqual({ "user-id": "7", n: "1" });
  });

  test("beside angle brackets it is a literal hash tag", () => {
    expect(schema("{my-app}:<id>").build({ id: 7, myApp: "x" })).toBe("{my-app}:7");
  });

  test("a property with a hyphen is no spelling of a name without one", () => {
    expect(schema("u:<user_id>").build({ "user-id": 1, userID: 2 })).toBe("u:2");
  });
});
