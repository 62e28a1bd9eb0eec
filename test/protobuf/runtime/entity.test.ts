import { deepStrictEqual } from "node:assert";
import { type DynamoDBClient, GetItemCommand, PutItemCommand } from "@aws-sdk/client-dynamodb";
import { create } from "@bufbuild/protobuf";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { schema } from "../../../src/index.js";
import { itemMapping } from "../../../src/protobuf/runtime/index.js";
import { dynamoTable, tableDefinition } from "../../../src/table/dynamodb/index.js";
import { matchAll, memoryTable, type Table } from "../../../src/table/index.js";
import { createTable, createTableFrom, dynamodbClient } from "../../support/dynamodb.js";
import { describeServer } from "../../support/servers.js";
import { EverythingSchema, store, stores, StoreSchema } from "./descriptors.js";
import { randomMessage } from "./random-message.js";

const things = itemMapping(EverythingSchema, {
  keys: { pk: schema("thing:<id>"), sk: schema("n:<aInt64>") },
});

function suite(table: () => Table): void {
  test("stores, finds and changes a message", async () => {
    const bound = stores.entity.on(table());
    await bound.put(store, { if: { id: { exists: false } } });
    expect(await bound.get(store)).toEqual(create(StoreSchema, store));
    expect((await bound.match({ id: "1234", country: "united_states" }).page()).items).toHaveLength(1);
    expect((await matchAll({ bound }, { id: "1234" }).page()).items[0]?.item.city).toBe("concord");

    const set = { closed: true, bestEmployeeIds: [] };
    const condition = { if: { bestEmployeeIds: { contains: "AAA" } } };
    expect(await bound.update(store, { set }, condition)).toMatchObject(set);
    await expect(bound.update(store, { set }, condition)).rejects.toMatchObject({ code: "condition_failed" });
  });

  test("gives an init object its zero values, and keeps one case of a oneof", async () => {
    const bound = things.entity.on(table());
    const key = { id: "a", aInt64: 0n };
    await bound.put({ id: "a", maybe: 1, choice: { case: "text", value: "t" } });
    const choice = { case: "count", value: 0 } as const;
    const changes = { set: { choice }, add: { aInt32: 2 }, append: { stringList: ["x"] } };
    expect(await bound.update(key, { ...changes, remove: ["maybe"] })).toStrictEqual(
      create(EverythingSchema, { id: "a", choice, aInt32: 2, stringList: ["x"] }),
    );
    expect((await bound.update(key, { set: { choice: { case: undefined } } })).choice).toEqual({
      case: undefined,
    });
  });

  test("refuses what is no stored field", async () => {
    const bound = things.entity.on(table());
    const key = { id: "b", aInt64: 0n };
    // @ts-expect-error There is no such field.
    await expect(bound.update(key, { set: { nope: 1 } })).rejects.toThrow("not a stored field");
    // @ts-expect-error Nor such a case.
    await expect(bound.update(key, { set: { choice: { case: "nope" } } })).rejects.toThrow(
      "one of its cases",
    );
    await expect(bound.put(key, { if: { choice: { exists: true } } })).rejects.toThrow("is a oneof");
    // @ts-expect-error The key lacks a field.
    await expect(bound.get({ id: "b" })).rejects.toThrow("aInt64");
  });
}

describe("on memoryTable", () => suite(memoryTable));

describeServer("dynalite", "on dynamoTable", (server) => {
  let client: DynamoDBClient;
  beforeAll(async () => {
    client = dynamodbClient(server);
    await createTableFrom(client, tableDefinition("messages", stores.entity, things.entity));
    await createTable(client, "items");
  });
  afterAll(() => client.destroy());
  suite(() => dynamoTable(client, { name: "messages" }));

  test("random messages survive the SDK and the server", async () => {
    for (let seed = 0; seed < 30; seed++) {
      const message = { ...randomMessage(EverythingSchema, seed), id: `r${seed}` };
      await client.send(new PutItemCommand({ TableName: "items", Item: things.marshal(message) }));
      const Key = { pk: { S: `thing:r${seed}` } };
      const { Item } = await client.send(
        new GetItemCommand({ TableName: "items", Key, ConsistentRead: true }),
      );
      deepStrictEqual(things.unmarshal(Item!), message);
    }
  });
});
