import { CreateTableCommand, DescribeTableCommand, DynamoDBClient } from "@aws-sdk/client-dynamodb";
import type { CreateTableCommandInput } from "@aws-sdk/client-dynamodb";
import { setTimeout as sleep } from "node:timers/promises";

process.env.AWS_EC2_METADATA_DISABLED = "true";

/** A client that can reach only the given local server. */
export function dynamodbClient(server: { port: number }): DynamoDBClient {
  return new DynamoDBClient({
    endpoint: `http://127.0.0.1:${server.port}`,
    region: "us-east-1",
    defaultsMode: "legacy",
    credentials: { accessKeyId: "test", secretAccessKey: "test" },
  });
}

/** Makes a table, and waits until it can be used. */
export async function createTableFrom(client: DynamoDBClient, input: CreateTableCommandInput): Promise<void> {
  await client.send(new CreateTableCommand(input));
  const describe = new DescribeTableCommand({ TableName: input.TableName });
  while ((await client.send(describe)).Table?.TableStatus !== "ACTIVE") await sleep(10);
}

/** The same for a table with only a string partition key. */
export function createTable(client: DynamoDBClient, TableName: string, pk = "pk"): Promise<void> {
  return createTableFrom(client, {
    TableName,
    BillingMode: "PAY_PER_REQUEST",
    KeySchema: [{ AttributeName: pk, KeyType: "HASH" }],
    AttributeDefinitions: [{ AttributeName: pk, AttributeType: "S" }],
  });
}
