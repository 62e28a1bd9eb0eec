// Items that other code wrote or added to.
import { type DynamoDBClient, GetItemCommand, PutItemCommand } from "@aws-sdk/client-dynamodb";
import { create, toJson } from "@bufbuild/protobuf";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { schema } from "../../../src/index.js";
import { itemMapping } from "../../../src/protobuf/runtime/index.js";
import { dynamoTable, tableDefinition } from "../../../src/table/dynamodb/index.js";
import { toCondition } from "../../../src/table/entities/conditions.js";
import { definitionOf } from "../../../src/table/entities/definition.js";
import { memoryTable } from "../../../src/table/index.js";
import { holds } from "../../../src/table/items/evaluate.js";
import { createTableFrom, dynamodbClient } from "../../support/dynamodb.js";
import { describeServer } from "../../support/servers.js";
import { EverythingSchema } from "./descriptors.js";

const things = itemMapping(EverythingSchema, {
  keys: { pk: schema("thing:<id>") },
  fields: { "sample.Everything.a_sint32": { as: "binary" } },
});

const TEN = BigInt(Date.parse("2026-03-09T10:00:00Z") / 1000);
const at = (nanos: number) => ({ seconds: TEN + BigInt(Math.floor(nanos / 1e9)), nanos: nanos % 1e9 });

describe("a condition on a Timestamp", () => {
  const { codec } = definitionOf(things.entity);
  const moments = [0, 1, 10, 1e3, 5e7, 5e8, 5e8 + 1, 5e8 + 1e3, 505e6, 55e7, 1e9 - 1, 1e9, 15e8];
  /** With every number of digits that holds the time. */
  function textsOf(nanos: number) {
    const digits = String(nanos % 1e9).padStart(9, "0");
    return Array.from({ length: 10 }, (_, length) => digits.slice(0, length))
      .filter((fraction) => fraction.padEnd(9, "0") === digits)
      .map((fraction) => `2026-03-09T10:00:0${Math.floor(nanos / 1e9)}${fraction && "."}${fraction}Z`);
  }

  test.each<[string, (stored: number, given: number) => boolean, ((given: number) => unknown)?]>([
    ["lt", (stored, given) => stored < given],
    ["lte", (stored, given) => stored <= given],
    ["gt", (stored, given) => stored > given],
    ["gte", (stored, given) => stored >= given],
    ["eq", (stored, given) => stored === given],
    ["ne", (stored, given) => stored !== given],
    ["in", (stored, given) => stored === given || stored === 1, (given) => [at(1), at(given)]],
    ["between", (stored, given) => stored <= given, (given) => [at(0), at(given)]],
    ["between", (stored, given) => stored >= given, (given) => [at(given), at(15e8)]],
  ])("%s agrees with the times, however they are spelt", (name, expected, operandOf = at) => {
    for (const given of moments) {
      const condition = toCondition(codec, { aTimestamp: { [name]: operandOf(given) } });
      for (const stored of moments) {
        const wrong = textsOf(stored).filter(
          (S) => holds(condition, { a_timestamp: { S } }) !== expected(stored, given),
        );
        expect(wrong, `against ${given}`).toEqual([]);
      }
    }
  });

  test.each(["lt", "lte", "gt", "gte"])("%s lets no write past a time with an offset", (name) => {
    const condition = toCondition(codec, { aTimestamp: { [name]: at(0) } });
    for (const S of ["2026-03-09T09:00:00-05:00", "2026-03-09T11:00:00+05:00"])
      expect(holds(condition, { a_timestamp: { S } })).toBe(false);
  });

  test("refuses bounds in the wrong order", () => {
    expect(() => toCondition(codec, { aTimestamp: { between: [at(5e8), at(0)] } })).toThrow("in that order");
  });
});

test.each([
  [{ aDuration: { lt: { seconds: 9n } } }, "lt cannot test aDuration, which is a Duration"],
  [{ aDuration: { between: [{}, { seconds: 9n }] } }, "between cannot test aDuration"],
  [{ aSint32: { gte: 1 } }, "gte cannot test aSint32, which is stored as protobuf bytes"],
])("refuses an order that the stored form lacks: %#", async (condition, message) => {
  const write = things.entity.on(memoryTable()).put({ id: "a" }, { if: condition as never });
  await expect(write).rejects.toMatchObject({
    code: "invalid_item",
    message: expect.stringContaining(message),
  });
});

test("reads NULL as a missing attribute, or as the zero value of a member", () => {
  const NULL = { NULL: true };
  const nulls = Object.fromEntries(EverythingSchema.fields.map(({ name }) => [name, NULL]));
  expect(toJson(EverythingSchema, things.unmarshal(nulls))).toEqual({ aValue: null });
  const members = {
    string_list: { L: [NULL, { S: "a" }] },
    long_texts: { L: [NULL] },
    colour_list: { L: [NULL] },
    children: { L: [NULL, { M: { id: NULL } }] },
    by_sfixed64: { M: { 1: NULL } },
  };
  expect(toJson(EverythingSchema, things.unmarshal(members))).toEqual({
    stringList: ["", "a"],
    longTexts: ["0"],
    colourList: ["COLOUR_UNSPECIFIED"],
    children: [{}, {}],
    bySfixed64: { 1: {} },
  });
});

describeServer("dynalite", "on dynamoTable", (server) => {
  const TableName = "things";
  let client: DynamoDBClient;
  const bound = () => things.entity.on(dynamoTable(client, { name: TableName }));
  const write = (id: string, attributes: object) =>
    client.send(
      new PutItemCommand({ TableName, Item: { pk: { S: `thing:${id}` }, id: { S: id }, ...attributes } }),
    );
  const read = async (id: string) =>
    (await client.send(new GetItemCommand({ TableName, Key: { pk: { S: `thing:${id}` } } }))).Item;
  const passes = (id: string, condition: object) =>
    bound()
      .update({ id }, { add: { aInt32: 1 } }, { if: condition })
      .then(
        () => true,
        (error) => (error.code === "condition_failed" ? false : error),
      );

  beforeAll(async () => {
    client = dynamodbClient(server);
    await createTableFrom(client, tableDefinition(TableName, things.entity));
  });
  afterAll(() => client.destroy());

  test("a stale write loses", async () => {
    await write("t", { a_timestamp: { S: "2026-03-09T10:00:00.500Z" }, a_duration: { S: "3.500s" } });
    expect(await passes("t", { aTimestamp: { lt: at(0) } })).toBe(false);
    expect(await passes("t", { aTimestamp: { lt: at(5e8 + 1) } })).toBe(true);
    expect(await passes("t", { aTimestamp: { between: [at(0), at(5e8)] } })).toBe(true);
    expect(await passes("t", { aTimestamp: { gt: at(5e8) } })).toBe(false);
    expect(await passes("t", { aDuration: { eq: { seconds: 3n, nanos: 5e8 } } })).toBe(true);
  });

  test("a NULL attribute does not exist", async () => {
    await write("n", { maybe: { NULL: true }, a_string: { S: "" } });
    expect(await passes("n", { maybe: { exists: true } })).toBe(false);
    expect(await passes("n", { maybe: { exists: false }, aString: { exists: true } })).toBe(true);
  });

  test.each([
    ["missing", {}],
    ["NULL", { a_string: { NULL: true }, a_uint64: { NULL: true }, maybe: { NULL: true } }],
  ])("a %s attribute is tested as the zero that it is read as", async (id, attributes) => {
    await write(id, attributes);
    for (const [condition, expected] of [
      [{ aUint64: { eq: 0n } }, true],
      [{ aUint64: { lt: 5n }, aString: { in: ["", "a"] } }, true],
      [{ aUint64: { ne: 1n } }, true],
      [{ aUint64: { ne: 0n } }, false],
      [{ aUint64: { gt: 0n } }, false],
      [{ aString: { ne: "" } }, false],
      [{ aString: { exists: true } }, false],
      [{ maybe: { eq: 0 } }, false],
    ] as [object, boolean][]) {
      expect(await passes(id, condition)).toBe(expected);
      expect(await bound().count({ id }, { filter: condition })).toBe(Number(expected));
    }
  });

  test("an item that is not there has no zeros", async () => {
    const put = (test: object) => bound().put({ id: "none" }, { if: { aUint64: test } });
    await expect(put({ eq: 0n })).rejects.toMatchObject({ code: "condition_failed" });
    await put({ ne: 0n });
    expect(await read("none")).toBeDefined();
  });

  test("a message that was read keeps the attributes that it does not know", async () => {
    const unknown = { ttl: { N: "1900000000" }, big: { N: "1".repeat(38) } };
    await write("u", { ...unknown, maybe: { N: "1" }, child: { M: { added: { S: "later" } } } });
    const message = (await bound().get({ id: "u" }))!;
    expect(JSON.stringify(toJson(EverythingSchema, message))).toBe('{"id":"u","maybe":1,"child":{}}');

    delete message.maybe;
    await bound().put(message);
    await bound().putMany([{ ...(await bound().get({ id: "u" }))!, aString: "changed" }]);
    const item = await read("u");
    expect(item).toMatchObject({
      ...unknown,
      a_string: { S: "changed" },
      child: { M: { added: { S: "later" } } },
    });
    expect(item).not.toHaveProperty("maybe");

    await bound().put({ id: "u" });
    expect(await read("u")).not.toHaveProperty("ttl");
    expect(await bound().get({ id: "u" })).toStrictEqual(create(EverythingSchema, { id: "u" }));
  });
});
