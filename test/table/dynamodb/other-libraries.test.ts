// One table, shared with ElectroDB or DynamoDB-Toolbox: each side reads what the other wrote.
import type { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { DynamoDBDocumentClient } from "@aws-sdk/lib-dynamodb";
import * as toolbox from "dynamodb-toolbox";
import { Entity } from "electrodb";
import { afterAll, beforeAll, expect, test } from "vitest";
import { dynamoTable } from "../../../src/table/dynamodb/index.js";
import { entity } from "../../../src/table/index.js";
import { dynamodbClient } from "../../support/dynamodb.js";
import { describeServer } from "../../support/servers.js";
import { all, createKeyed, outcome } from "../suite-support.js";

interface Order {
  user: string;
  at: string;
  id: string;
  city: string;
  total: number;
}
const orders: Order[] = [
  { user: "Ada", at: "2026-02-28T23:59:59Z", id: "O1", city: "New York", total: 1.5 },
  { user: "Ada", at: "2026-03-09T10:00:00Z", id: "O2", city: "New York", total: 20 },
  { user: "Ada", at: "2026-03-31T08:30:00Z", id: "O3", city: "Oslo", total: 300 },
];
const added: Order = { user: "Ada", at: "2026-04-01T00:00:00Z", id: "O4", city: "Oslo", total: 4 };

describeServer("dynalite", "a shared table", (server) => {
  let client: DynamoDBClient;
  beforeAll(() => void (client = dynamodbClient(server)));
  afterAll(() => client.destroy());

  test("ElectroDB finds every item after they are read, queried, updated and added to", async () => {
    await createKeyed(client, "electro", ["pk", "sk"], { gsi1: ["gsi1pk", "gsi1sk"] });
    const text = { type: "string", required: true } as const;
    const electro = new Entity(
      {
        model: { service: "shop", entity: "order", version: "1" },
        attributes: { user: text, at: text, id: text, city: text, total: { type: "number", required: true } },
        indexes: {
          byUser: { pk: { field: "pk", composite: ["user"] }, sk: { field: "sk", composite: ["at", "id"] } },
          byCity: {
            index: "gsi1",
            pk: { field: "gsi1pk", composite: ["city"] },
            sk: { field: "gsi1sk", composite: ["at"] },
          },
        },
      },
      { client: DynamoDBDocumentClient.from(client), table: "electro" },
    );
    await electro.put(orders).go();

    const marks = { __edb_e__: "order", __edb_v__: "1" } as const;
    const ours = entity<Order & typeof marks>()({
      pk: "$shop#user_<user:lower>",
      sk: "$order_1#at_<at:lower>#id_<id:lower>",
      indexes: { byCity: { pk: "$shop#city_<city:lower>", sk: "$order_1#at_<at:lower>" } },
      escape: false,
    }).on(
      dynamoTable(client, {
        name: "electro",
        indexes: { byCity: { name: "gsi1", pk: "gsi1pk", sk: "gsi1sk" } },
      }),
    );
    const marked = orders.map((order) => ({ ...order, ...marks }));

    expect(await ours.get(orders[1]!)).toEqual(marked[1]);
    expect(await all(ours.match({ user: "Ada" }, { beginsWith: "2026-03" }))).toEqual(marked.slice(1));
    const range = { gt: "2026-02-28T23:59:59Z", lte: "2026-03-09T10:00:00Z" };
    expect(await all(ours.index("byCity").match({ city: "New York" }, { range }))).toEqual([marked[1]]);
    expect(await outcome(() => ours.put(marked[1]!, { if: { id: { exists: false } } }))).toBe(
      "condition_failed",
    );

    await ours.update(orders[0]!, { set: { city: "Oslo" }, add: { total: 1 } });
    await ours.put({ ...(await ours.get(orders[1]!))!, total: 21 });
    await ours.update(added, { set: { city: added.city, ...marks }, add: { total: 4 } }, { upsert: true });

    const expected = [
      { ...orders[0]!, city: "Oslo", total: 2.5 },
      { ...orders[1]!, total: 21 },
      orders[2],
      added,
    ];
    expect((await electro.query.byUser({ user: "Ada" }).go()).data).toEqual(expected);
    expect((await electro.query.byCity({ city: "Oslo" }).go()).data).toEqual(expected.toSpliced(1, 1));
    expect((await electro.scan.go()).data).toHaveLength(4);
    expect((await electro.get(added).go()).data).toEqual(added);
  });

  test("DynamoDB-Toolbox reads what is updated and put", async () => {
    await createKeyed(client, "toolbox", ["PK", "SK"]);
    const { item, number, string } = toolbox;
    const table = new toolbox.Table({
      name: "toolbox",
      partitionKey: { name: "PK", type: "string" },
      sortKey: { name: "SK", type: "string" },
      documentClient: DynamoDBDocumentClient.from(client),
    });
    const theirs = new toolbox.Entity({
      name: "Order",
      table,
      schema: item({
        user: string().key(),
        at: string().key(),
        id: string().key(),
        city: string().savedAs("c"),
        total: number(),
      }),
      computeKey: ({ user, at, id }) => ({ PK: `USER#${user}`, SK: `ORDER#${at}#${id}` }),
    });
    for (const order of orders) await theirs.build(toolbox.PutItemCommand).item(order).send();

    const ours = entity<Order & { entity: "Order"; created: string; modified: string }>()({
      pk: "USER#<user>",
      sk: "ORDER#<at>#<id>",
      attributes: { city: "c", entity: "_et", created: "_ct", modified: "_md" },
      escape: false,
    }).on(dynamoTable(client, { name: "toolbox", pk: "PK", sk: "SK" }));
    expect(await all(ours.match({ user: "Ada" }))).toMatchObject(orders);
    await ours.update(orders[0]!, { add: { total: 1 } });
    await ours.put({ ...added, entity: "Order", created: added.at, modified: added.at });

    const { Items } = await table
      .build(toolbox.QueryCommand)
      .entities(theirs)
      .query({ partition: "USER#Ada" })
      .send();
    expect(Items).toMatchObject([{ ...orders[0], total: 2.5 }, orders[1], orders[2], added]);
  });
});
