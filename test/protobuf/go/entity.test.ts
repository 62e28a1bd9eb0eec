import { type DynamoDBClient, GetItemCommand, PutItemCommand } from "@aws-sdk/client-dynamodb";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { dynamoTable, tableDefinition } from "../../../src/table/dynamodb/index.js";
import { memoryTable, type Table } from "../../../src/table/index.js";
import { createTable, createTableFrom, dynamodbClient } from "../../support/dynamodb.js";
import { describeServer } from "../../support/servers.js";
import { generated } from "./generate.js";

const { LoanV2Entity, ShelfEntity, Shelf_LabelEntity, marshalLoanV2 } = await generated("v1", "library");
const { ParcelEntity, marshalParcel } = await generated("fork", "depot");

const updatedAt = { seconds: 100n };
const IDS = Array.from({ length: 30 }, (_, number) => `l${String(number).padStart(2, "0")}`);
const loansOf = (branch: string) => IDS.map((id) => ({ branch, id, reader: "ada", updatedAt }));

async function idsByPage(query: (options: object) => { page(): Promise<{ items; cursor }> }, options = {}) {
  const ids: string[] = [];
  let cursor: string | undefined;
  do {
    const page = await query({ ...options, limit: 7, cursor }).page();
    ids.push(...page.items.map(({ id }) => id));
    cursor = page.cursor;
  } while (cursor);
  return ids;
}

function suite(table: () => Table): void {
  test("reads a sharded partition as one, in order and by pages", async () => {
    const loans = LoanV2Entity.on(table());
    await loans.putMany([...loansOf("a"), ...loansOf("b")]);
    const inTable = (options) => loans.match({ branch: "a" }, options);
    expect(await idsByPage(inTable)).toEqual(IDS);
    expect(await idsByPage(inTable, { reverse: true })).toEqual(IDS.toReversed());
    expect(await idsByPage((options) => loans.match({ branch: "a", id: "l07" }, options))).toEqual(["l07"]);
    const inIndex = (options) =>
      loans.index("gsi1").match({ branch: "a", format: 0, reader: "ada" }, options);
    expect(await idsByPage(inIndex)).toEqual(IDS);
    const narrowed = {
      beginsWith: "l1",
      filter: { deletedAt: { exists: false }, updatedAt: { gte: updatedAt } },
    };
    expect(await idsByPage(inTable, narrowed)).toEqual(IDS.slice(10, 20));
    expect(await loans.count({ branch: "a" }, { range: { gte: "l25" } })).toBe(5);
    expect((await idsByPage((options) => loans.scan(options))).sort()).toEqual([...IDS, ...IDS].sort());

    const [first, second] = loansOf("a");
    expect((await loans.remove(first)).id).toBe("l00");
    expect(await loans.getMany([first, second])).toMatchObject([undefined, { id: "l01" }]);
    await loans.removeMany(loansOf("a"));
    expect(await idsByPage(inTable)).toEqual([]);
  });

  test("tests the version, deleted, a key and exposed fields", async () => {
    const loans = LoanV2Entity.on(table());
    const loan = { branch: "c", id: "1", updatedAt };
    const passes = (condition: object) =>
      loans.put(loan, { if: condition }).then(
        () => true,
        (error) => (error.code === "condition_failed" ? false : error.message),
      );
    expect([await passes({ id: { exists: false } }), await passes({ id: { exists: false } })]).toEqual([
      true,
      false,
    ]);
    expect(await passes({ updatedAt: { lt: updatedAt } })).toBe(false);
    expect(await passes({ updatedAt: { lt: { ...updatedAt, nanos: 1 } } })).toBe(true);
    expect(await passes({ deletedAt: { exists: true } })).toBe(false);
    expect(await passes({ deletedAt: { exists: false }, note: { eq: "", lt: "a" } })).toBe(true);
    expect(await passes({ note: { ne: "" } })).toBe(false);
    expect(await passes({ note: { gt: "a" } })).toBe(false);
    expect(await passes({ title: { eq: "" } })).toContain("title is kept only inside the attribute value");
    expect(await passes({ dueAt: { exists: true } })).toContain("written even when it is unset");
    expect(await passes({ updatedAt: { lt: { seconds: 2n ** 34n } } })).toContain("years 1678 to 2261");
  });

  test("refuses update, and finds a message by a float", async () => {
    const shelves = ShelfEntity.on(table());
    const key = { number: 1n, width: 0.1 };
    await shelves.put(key);
    await expect(shelves.update(key, { set: { isFull: true } })).rejects.toMatchObject({
      code: "unsupported",
      message: expect.stringContaining("kept whole in the attribute value"),
    });
    expect((await shelves.match(key).page()).items).toMatchObject([{ isFull: false, depth: 30 }]);
  });
}

describe("on memoryTable", () => suite(memoryTable));

describeServer("dynalite", "on dynamoTable", (server) => {
  let client: DynamoDBClient;
  const table = () => dynamoTable(client, { name: "library" });
  const read = async (TableName: string, Key) =>
    (await client.send(new GetItemCommand({ TableName, Key }))).Item;

  beforeAll(async () => {
    client = dynamodbClient(server);
    await createTableFrom(client, tableDefinition("library", LoanV2Entity, ShelfEntity));
    await createTableFrom(client, tableDefinition("depot", ParcelEntity));
    await createTable(client, "labels");
  });
  afterAll(() => client.destroy());
  suite(table);

  test("changes an item of Go's, and keeps its TTL", async () => {
    const loan = { branch: "New York", id: "a:b", reader: "ada", updatedAt };
    const ttl = { N: "1900000000" };
    const Item = { ...marshalLoanV2(loan), ttl };
    await client.send(new PutItemCommand({ TableName: "library", Item }));
    const loans = LoanV2Entity.on(table());
    await loans.put({ ...(await loans.get(loan)), reader: "bob" });
    expect(await read("library", { pk: Item.pk, sk: Item.sk })).toEqual({
      ...marshalLoanV2({ ...loan, reader: "bob" }),
      ttl,
    });
  });

  test("converts items and keys with their shard", () => {
    const loans = LoanV2Entity.on(table());
    const loan = { branch: "a", id: "1", reader: "ada", updatedAt };
    const item = marshalLoanV2(loan);
    expect(loans.toItem(loan)).toEqual(item);
    expect(loans.toKey(loan)).toEqual({ pk: item.pk, sk: item.sk });
    expect(loans.fromItem(item)).toMatchObject(loan);
    expect(ShelfEntity.on(table()).fromItem(item)).toBeUndefined();
  });

  test("writes the fork's items, and queries their index", async () => {
    const parcels = ParcelEntity.on(dynamoTable(client, { name: "depot", pk: "PK", sk: "SK" }));
    const parcel = { route: "r", stop: 2, city: "New York" };
    await parcels.put(parcel);
    const item = marshalParcel(parcel);
    expect(await read("depot", { PK: item.PK, SK: item.SK })).toEqual(item);
    expect((await parcels.index("gsi1").match({ city: "New York" }).page()).items).toMatchObject([parcel]);
  });

  test("works on a table without a sort key", async () => {
    const labels = Shelf_LabelEntity.on(dynamoTable(client, { name: "labels" }));
    await labels.put({ text: "" });
    expect(await labels.get({ text: "" })).toMatchObject({ text: "" });
    expect(await read("labels", { pk: { S: "library_v1_label:" } })).toHaveProperty("typ");
  });
});
