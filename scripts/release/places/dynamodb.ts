// In DynamoDB's own JSON protocol, where an item is JSON already and bytes are base64.
import { setTimeout as sleep } from "node:timers/promises";
import { sortedBy, type Location, type Place } from "./place.js";

type Definition = { TableName: string };
type Entry = { TableName: string; Item: Record<string, unknown> };

export function dynamodb({ url }: Location): Place<Entry, Definition> {
  const address = `http://127.0.0.1:${new URL(url).port}`;

  async function call(action: string, input: object) {
    const response = await fetch(address, {
      method: "POST",
      headers: {
        "content-type": "application/x-amz-json-1.0",
        "x-amz-target": `DynamoDB_20120810.${action}`,
        // dynalite wants these two, and does not check their values.
        "x-amz-date": "20260101T000000Z",
        authorization: "AWS4-HMAC-SHA256 Credential=test, SignedHeaders=host, Signature=test",
      },
      body: JSON.stringify(input),
    });
    if (!response.ok) throw new Error(`${action}: ${await response.text()}`);
    return response.json();
  }
  const tableNames = async (): Promise<string[]> => (await call("ListTables", {})).TableNames;
  const describe = async (TableName: string) => (await call("DescribeTable", { TableName })).Table;

  return {
    address,
    async dump() {
      const definitions = [];
      const entries: Entry[] = [];
      for (const TableName of await tableNames()) {
        const { KeySchema, AttributeDefinitions, GlobalSecondaryIndexes } = await describe(TableName);
        const indexes = GlobalSecondaryIndexes?.map(
          ({ IndexName, KeySchema, Projection }: Record<string, unknown>) => ({
            IndexName,
            KeySchema,
            Projection,
          }),
        );
        definitions.push({ TableName, KeySchema, AttributeDefinitions, GlobalSecondaryIndexes: indexes });

        const { Items, LastEvaluatedKey } = await call("Scan", { TableName, ConsistentRead: true });
        if (LastEvaluatedKey) throw new Error(`${TableName} holds more than one page of items.`);
        const keyOf = (item: Entry["Item"]) =>
          JSON.stringify(KeySchema.map((key: { AttributeName: string }) => item[key.AttributeName]));
        entries.push(...sortedBy(Items, keyOf).map((Item) => ({ TableName, Item })));
      }
      return { definitions, entries };
    },
    async restore({ definitions = [], entries }) {
      for (const definition of definitions)
        await call("CreateTable", { ...definition, BillingMode: "PAY_PER_REQUEST" });
      for (const { TableName } of definitions) {
        while ((await describe(TableName)).TableStatus !== "ACTIVE") await sleep(10);
      }
      for (const entry of entries) await call("PutItem", entry);
    },
    async clear() {
      for (const TableName of await tableNames()) await call("DeleteTable", { TableName });
      while ((await tableNames()).length > 0) await sleep(10);
    },
  };
}
