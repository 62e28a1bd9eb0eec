// Items that keep a field only in the key of an index, and tables whose keys cannot hold the entity.
import { type DynamoDBClient, GetItemCommand } from "@aws-sdk/client-dynamodb";
import { DynamoDBDocumentClient, PutCommand } from "@aws-sdk/lib-dynamodb";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { dynamoTable, tableDefinition } from "../../../src/table/dynamodb/index.js";
import { entity, TableError } from "../../../src/table/index.js";
import { createTableFrom, dynamodbClient } from "../../support/dynamodb.js";
import { describeServer } from "../../support/servers.js";
import { all, createKeyed, outcome } from "../suite-support.js";

describeServer("dynalite", "items that other code wrote", (server) => {
  let client: DynamoDBClient;
  beforeAll(() => {
    client = dynamodbClient(server);
  });
  afterAll(() => client.destroy());
  const write = (TableName: string, Item: object) =>
    DynamoDBDocumentClient.from(client).send(new PutCommand({ TableName, Item }));

  describe("with fields only in the key of an index", () => {
    const Users = entity<{ user: string; name: string; city?: string; street?: string; floor?: number }>()({
      pk: "USER#<user>",
      sk: "PROFILE",
      indexes: { byCity: { pk: "CITY#<city>", sk: "<street>:<floor:int>" } },
      escape: false,
    });
    const users = () => Users.on(dynamoTable(client, { name: "key-only" }));
    const key = { user: "bob" };
    const bob = { ...key, name: "Bob", city: "Oslo", street: "Main:East", floor: 3 };
    const stored = {
      pk: "USER#bob",
      sk: "PROFILE",
      name: "Bob",
      byCity_pk: "CITY#Oslo",
      byCity_sk: "Main:East:3",
    };
    beforeAll(() => createTableFrom(client, tableDefinition("key-only", Users)));
    beforeEach(() => write("key-only", stored));

    test.each([
      [{ eq: "Oslo" }, "ok"],
      [{ exists: true }, "ok"],
      [{ ne: "Rome" }, "ok"],
      [{ eq: "Rome" }, "condition_failed"],
      [{ ne: "Oslo" }, "condition_failed"],
      [{ exists: false }, "condition_failed"],
    ])("a test %j is %s, as it is with an attribute", async (city, expected) => {
      const options = { if: { city } };
      for (const item of [stored, { ...stored, city: "Oslo" }]) {
        for (const call of [
          () => users().put({ ...key, name: "Other" }, options),
          () => users().update(key, { set: { city: "Bern" } }, options),
          () => users().update(key, { set: { name: "Other" } }, { ...options, upsert: true }),
          () => users().remove(key, options),
        ]) {
          await write("key-only", item);
          expect(await outcome(call)).toBe(expected);
          if (expected === "ok") expect(await users().get(key)).not.toEqual(bob);
          else expect(await users().get(key)).toEqual(bob);
        }
      }
    });

    test("an item outside the index lacks the field", async () => {
      await users().put({ ...key, name: "Bob" });
      const moved = await users().update(key, { set: { city: "Bern" } }, { if: { city: { exists: false } } });
      expect(moved.city).toBe("Bern");
    });

    test("removing one field of a key keeps the others", async () => {
      expect(await users().update(key, { remove: ["floor"] })).toEqual({ ...bob, floor: undefined });
      expect(await users().index("byCity").count({ city: "Oslo" })).toBe(0);
      expect(await outcome(() => users().update({ user: "eve" }, { remove: ["floor"] }))).toBe("not_found");
    });

    /** A client that awaits `before` ahead of each GetItem. */
    function usersWith(before: () => Promise<unknown>) {
      const send = async (command: object, options: object) => {
        if (command instanceof GetItemCommand) await before();
        return client.send(command as never, options);
      };
      return Users.on(dynamoTable({ send } as DynamoDBClient, { name: "key-only" }));
    }
    const inOslo = { if: { city: { eq: "Oslo" } } };
    const writesInOslo = (bound: ReturnType<typeof users>) => [
      () => bound.put({ ...key, name: "Other" }, inOslo),
      () => bound.update(key, { set: { name: "Other" } }, { ...inOslo, upsert: true }),
      () => bound.remove(key, inOslo),
    ];

    test("updates with no condition succeed side by side", async () => {
      const removals = (["floor", "street", "floor"] as const).map((field) =>
        outcome(() => users().update(key, { remove: [field] })),
      );
      expect(await Promise.all(removals)).toEqual(["ok", "ok", "ok"]);
      expect(await users().get(key)).toEqual({ ...key, name: "Bob", city: "Oslo" });
    });

    test("a condition holds though the field gets its attribute during the call", async () => {
      for (const call of writesInOslo(usersWith(() => users().put(bob)))) {
        await write("key-only", stored);
        expect(await outcome(call)).toBe("ok");
        expect(await users().get(key)).not.toEqual(bob);
      }
    });

    test.each([
      ["ProvisionedThroughputExceededException", "backend_failed"],
      ["AccessDeniedException", "condition_failed"],
    ])("where the read fails with %s, the call is %s", async (name, expected) => {
      const failing = usersWith(() => Promise.reject(Object.assign(new Error(name), { name })));
      for (const call of writesInOslo(failing)) expect(await outcome(call)).toBe(expected);
      expect(await users().get(key)).toEqual(bob);
    });

    describe("and neither key of the index", () => {
      const outside = { pk: "USER#bob", sk: "PROFILE", name: "Bob" };
      const inRome = () => all(users().index("byCity").match({ city: "Rome" }));
      const toRome = { set: { city: "Rome" } };

      test.each([
        [{ street: "Main", floor: 3 }, toRome],
        [{ street: "Main", floor: 3, city: null }, toRome],
        [{ city: "Rome", street: "Main" }, { set: { street: "Main", floor: 3 } }],
      ])("an item with %j enters it when it gets the missing field", async (fields, changes) => {
        for (const upsert of [false, true]) {
          await write("key-only", { ...outside, ...fields });
          await users().update(key, changes, { upsert: upsert as false });
          expect(await inRome()).toEqual([{ ...key, name: "Bob", city: "Rome", street: "Main", floor: 3 }]);
        }
      });

      test.each([
        ["still lacks a field", { street: "Main" }],
        ["was taken out of it", { city: "Oslo", street: "Main", floor: 3 }],
      ])("an item that %s stays out", async (_, fields) => {
        await write("key-only", { ...outside, ...fields });
        expect((await users().update(key, toRome)).city).toBe("Rome");
        expect(await inRome()).toEqual([]);
      });

      test("a role that may not read can still update", async () => {
        const denial = Object.assign(new Error("denied"), { name: "AccessDeniedException" });
        const blind = usersWith(() => Promise.reject(denial));
        await write("key-only", { ...outside, street: "Main", floor: 3 });
        expect((await blind.update(key, toRome)).city).toBe("Rome");
        expect(await outcome(() => blind.update({ user: "eve" }, toRome))).toBe("not_found");
      });
    });

    test("beginsWith cuts the key where a read does", async () => {
      const found = users().index("byCity").match({ city: "Oslo" }, { beginsWith: "Main:E" });
      expect(await all(found)).toEqual([bob]);
    });

    test("an unreadable item's error has its key", async () => {
      await write("key-only", { ...stored, n: 12345678901234567891n });
      const error: unknown = await users()
        .get(key)
        .catch((error: unknown) => error);
      expect(error instanceof TableError && error.key).toEqual(key);
    });
  });

  describe("under keys that the entity cannot have", () => {
    const Readings = entity<{ device: string; at: number }>()({ pk: "D#<device>", sk: "<at:int>" });

    test("a numeric sort key is refused, and not taken for an empty table", async () => {
      const definition = tableDefinition("numeric-sort", Readings);
      const AttributeDefinitions = [
        { AttributeName: "pk", AttributeType: "S" as const },
        { AttributeName: "sk", AttributeType: "N" as const },
      ];
      await createTableFrom(client, { ...definition, AttributeDefinitions });
      await write("numeric-sort", { pk: "D#a", sk: 5 });
      const readings = Readings.on(dynamoTable(client, { name: "numeric-sort" }));
      await expect(all(readings.match({ device: "a" }))).rejects.toThrow("sk is not a string");
      await expect(readings.count({ device: "a" })).rejects.toThrow("sk is not a string");
      await expect(all(readings.scan())).rejects.toThrow("sk is not a string");
    });

    test("so is a missing one", async () => {
      await createKeyed(client, "no-sort", ["pk"]);
      await write("no-sort", { pk: "D#a", at: 5 });
      const readings = Readings.on(dynamoTable(client, { name: "no-sort" }));
      await expect(all(readings.match({ device: "a" }))).rejects.toThrow("has no sort key");
      await expect(all(readings.scan())).rejects.toThrow("has no sort key");
    });
  });
});
