import { deepStrictEqual } from "node:assert";
import { readFileSync } from "node:fs";
import { create, isFieldSet } from "@bufbuild/protobuf";
import { describe, expect, test } from "vitest";
import { schema } from "../../../src/index.js";
import { itemMapping } from "../../../src/protobuf/runtime/index.js";
import type { FieldSettings } from "../../../src/protobuf/runtime/types.js";
import { EverythingSchema, LegacySchema, store, stores, StoreSchema } from "./descriptors.js";
import { randomMessage } from "./random-message.js";

const plain = itemMapping(EverythingSchema);
const annotated = (field: string, setting: FieldSettings[string]) =>
  itemMapping(EverythingSchema, { fields: { [`sample.Everything.${field}`]: setting } });
const invalid = (text: string) =>
  expect.objectContaining({
    code: "invalid_item",
    message: expect.stringContaining(text) as unknown,
  }) as Error;

test("a store gives exactly the recorded item", () => {
  const golden: unknown = JSON.parse(
    readFileSync(new URL("../../golden/protobuf-store.json", import.meta.url), "utf8"),
  );
  expect(stores.marshal(store)).toStrictEqual(golden);
  expect(stores.unmarshal(stores.marshal(store))).toEqual(create(StoreSchema, store));
});

test.each([
  ["attributes", {}],
  ["protobuf bytes", { as: "binary" }],
] as const)("random messages survive as %s", (_, setting) => {
  const fields = Object.fromEntries(
    EverythingSchema.fields.map(({ name }) => [`sample.Everything.${name}`, setting]),
  );
  const { marshal, unmarshal } = itemMapping(EverythingSchema, { fields });
  for (let seed = 0; seed < 150; seed++) {
    const message = randomMessage(EverythingSchema, seed);
    // toStrictEqual would take a map's "constructor" key for its class.
    deepStrictEqual(unmarshal(marshal(message)), message);
  }
});

describe("marshal", () => {
  test.each<[object, string, unknown]>([
    [{}, "a_int64", { N: "0" }],
    [{}, "string_list", { L: [] }],
    [{}, "by_bool", { M: {} }],
    [{}, "maybe", undefined],
    [{}, "child", undefined],
    [{ maybe: 0 }, "maybe", { N: "0" }],
    [{ choice: { case: "count", value: 0 } }, "count", { N: "0" }],
    [{ aUint64: 2n ** 64n - 1n }, "a_uint64", { N: "18446744073709551615" }],
    [{ aFloat: Math.fround(0.1) }, "a_float", { N: "0.1" }],
    [{ aTimestamp: { seconds: -1n, nanos: 1 } }, "a_timestamp", { S: "1969-12-31T23:59:59.000000001Z" }],
    [{ aDuration: { seconds: 3n, nanos: 5e8 } }, "a_duration", { S: "3.5s" }],
    [{ aBoolValue: false }, "a_bool_value", { BOOL: false }],
    [{ aStruct: { a: [null] } }, "a_struct", { M: { a: { L: [{ NULL: true }] } } }],
  ])("writes %o with %s as %o", (init, name, attribute) => {
    expect(plain.marshal(init)[name]).toEqual(attribute);
  });

  const cycle: Record<string, unknown> = {};
  cycle.child = cycle;
  test.each<[object, string]>([
    [{ aDouble: NaN }, "a_double"],
    [{ aDouble: 1e200 }, "a_double"],
    [{ aFloat: Infinity }, "a_float"],
    [{ children: [{ aInt32: 2 ** 31 }] }, "children[0].a_int32"],
    [{ aUint64: -1n }, "a_uint64"],
    [{ byString: { "": {} } }, "by_string"],
    [{ byString: { ["__proto__"]: {} } }, "by_string"],
    [{ byInt32: { "01": "" } }, "by_int32"],
    [{ aTimestamp: new Date() }, "a_timestamp"],
    [{ aDuration: { seconds: 1n, nanos: -1 } }, "a_duration"],
    [create(StoreSchema), "sample.Everything"],
    [cycle, "contains itself"],
  ])("refuses bad value %#", (init, text) => {
    expect(() => plain.marshal(init)).toThrow(invalid(text));
  });

  test("counts the innermost value as one of DynamoDB's 32 levels", () => {
    const nested = (levels: number): any => (levels ? { child: nested(levels - 1) } : { byInt32: { 1: "" } });
    expect(() => plain.marshal(nested(30))).not.toThrow();
    expect(() => plain.marshal(nested(31))).toThrow(invalid("nested more than 32"));
  });

  test("builds keys from zero values, under the given names", () => {
    const keys = { pk: schema("e:<aInt64>"), sk: schema("<colour>") };
    const { marshal } = itemMapping(EverythingSchema, { keys, keyAttributes: { pk: "PK", sk: "SK" } });
    expect(marshal({})).toMatchObject({ PK: { S: "e:0" }, SK: { S: "0" } });
  });

  test("never overwrites a field with a key", () => {
    const { marshal } = itemMapping(EverythingSchema, {
      keys: { pk: schema("e:<id>") },
      keyAttributes: { pk: "id" },
    });
    expect(() => marshal({ id: "a" })).toThrow(invalid("holds a key"));
  });
});

describe("unmarshal", () => {
  test("ignores unknown attributes, and reads any spelling of a number", () => {
    const message = plain.unmarshal({ extra: { S: "" }, a_int64: { N: "1.20E+3" } });
    expect(message).toStrictEqual(create(EverythingSchema, { aInt64: 1200n }));
  });

  test.each<[Record<string, object>, string]>([
    [{ children: { L: [{ M: { a_bool: { S: "true" } } }] } }, "children[0].a_bool"],
    [{ a_int32: { N: "2147483648" } }, "a_int32"],
    [{ a_int64: { N: "1.5" } }, "a_int64"],
    [{ a_int64: { N: "many" } }, "a_int64"],
    [{ a_float: { N: "1e39" } }, "a_float"],
    [{ by_bool: { M: { yes: { BOOL: true } } } }, "by_bool"],
    [{ a_timestamp: { S: "today" } }, "a_timestamp"],
    [{ a_struct: { M: { a: { SS: ["a"] } } } }, "a_struct.a"],
    [{ text: { S: "" }, count: { N: "0" } }, "oneof choice"],
  ])("refuses %j", (item, text) => {
    expect(() => plain.unmarshal(item)).toThrow(invalid(text));
  });
});

describe("annotations", () => {
  test.each([
    ["unix_second", "-2", 0],
    ["unix_milli", "-1001", 999_000_000],
    ["unix_nano", "-1000000001", 999_999_999],
  ] as const)("%s rounds down before 1970", (as, N, nanos) => {
    const { marshal, unmarshal } = annotated("times", { as });
    const item = marshal({ times: [{ seconds: -2n, nanos: 999_999_999 }] } as object);
    expect(item.times).toEqual({ L: [{ N }] });
    expect(unmarshal(item)).toMatchObject({ times: [{ seconds: -2n, nanos }] });
    expect(() => unmarshal({ times: { L: [{ N: "9e20" }] } })).toThrow(invalid("times[0]"));
  });

  test.each([
    ["string_list", "stringList", "a", { SS: ["a"] }],
    ["sint64_list", "sint64List", -1n, { NS: ["-1"] }],
    ["colour_list", "colourList", 1, { NS: ["1"] }],
    ["bytes_list", "bytesList", Uint8Array.of(1), { BS: [Uint8Array.of(1)] }],
  ])("%s can be a set", (name, localName, member, attribute) => {
    const { marshal, unmarshal } = annotated(name, { as: "set" });
    expect(marshal({ [localName]: [member] })[name]).toEqual(attribute);
    expect(unmarshal({ [name]: attribute })).toHaveProperty(localName, [member]);
    expect(marshal({})).not.toHaveProperty(name);
    expect(() => marshal({ [localName]: [member, member] })).toThrow(invalid("twice"));
  });

  test("a skipped field is neither written nor read", () => {
    const { marshal, unmarshal } = annotated("a_string", { skip: true });
    expect(marshal({ aString: "a" })).not.toHaveProperty("a_string");
    expect(unmarshal({ a_string: { S: "a" } }).aString).toBe("");
  });

  test("binary needs no other field, and refuses broken bytes", () => {
    const { marshal, unmarshal } = itemMapping(LegacySchema, {
      fields: { "sample.Legacy.marks": { as: "binary" } },
    });
    expect(marshal({ marks: [5] })).toEqual({ marks: { B: Uint8Array.of(0x18, 5) } });
    expect(() => unmarshal({ marks: { B: Uint8Array.of(0x18) } })).toThrow(invalid("marks"));
  });
});

test("proto2 fields keep their presence", () => {
  const { marshal, unmarshal } = itemMapping(LegacySchema);
  const back = (init: { size?: number }) => unmarshal(marshal(create(LegacySchema, init)));
  expect(isFieldSet(back({}), LegacySchema.field.size)).toBe(false);
  expect(isFieldSet(back({ size: 7 }), LegacySchema.field.size)).toBe(true);
});
