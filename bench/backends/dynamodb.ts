import {
  BatchGetItemCommand,
  BatchWriteItemCommand,
  GetItemCommand,
  PutItemCommand,
} from "@aws-sdk/client-dynamodb";
import { dynamodbBackend } from "../../src/store/backends/dynamodb/index.js";
import { createTable, dynamodbClient } from "../../test/support/dynamodb.js";

const TableName = "bench";
const keyOf = (key: string) => ({ pk: { S: key } });
const itemOf = (key: string, bytes: Uint8Array) => ({ pk: { S: key }, value: { B: bytes } });

export default {
  server: "dynalite",
  async open(server: { port: number }) {
    const client = dynamodbClient(server);
    await createTable(client, TableName);
    return {
      backend: dynamodbBackend(client, { table: TableName }),
      bare: {
        async get(key: string) {
          const { Item } = await client.send(
            new GetItemCommand({ TableName, Key: keyOf(key), ConsistentRead: true }),
          );
          return Item?.value?.B;
        },
        set: (key: string, bytes: Uint8Array) =>
          client.send(new PutItemCommand({ TableName, Item: itemOf(key, bytes) })),
        async getMany(keys: string[]) {
          const RequestItems = { [TableName]: { Keys: keys.map(keyOf), ConsistentRead: true } };
          const { Responses } = await client.send(new BatchGetItemCommand({ RequestItems }));
          const values = new Map(Responses?.[TableName]?.map((item) => [item.pk?.S, item.value?.B]));
          return keys.map((key) => values.get(key));
        },
        setMany(entries: [string, Uint8Array][]) {
          const writes = entries.map(([key, bytes]) => ({ PutRequest: { Item: itemOf(key, bytes) } }));
          const requests = [];
          while (writes.length) {
            const RequestItems = { [TableName]: writes.splice(0, 25) };
            requests.push(client.send(new BatchWriteItemCommand({ RequestItems })));
          }
          return Promise.all(requests);
        },
      },
      close: () => client.destroy(),
    };
  },
};
