import { CreateTableCommand, DescribeTableCommand } from "@aws-sdk/client-dynamodb";
import type { CreateTableCommandInput, DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { setTimeout as sleep } from "node:timers/promises";
import { KeySchemaError } from "../../src/index.js";
import { TableError } from "../../src/table/index.js";

export async function create(client: DynamoDBClient, input: CreateTableCommandInput): Promise<void> {
  await client.send(new CreateTableCommand(input));
  const describe = new DescribeTableCommand({ TableName: input.TableName });
  while ((await client.send(describe)).Table?.TableStatus !== "ACTIVE") await sleep(10);
}

export async function all<T>(items: AsyncIterable<T>): Promise<T[]> {
  const found = [];
  for await (const item of items) found.push(item);
  return found;
}

/** Every page of a query, each asked for with the cursor of the last. */
export async function pages<T>(
  query: (from: { cursor?: string }) => { page(): Promise<{ items: T[]; cursor: string | undefined }> },
): Promise<T[][]> {
  const found = [];
  for (let from = {}; ;) {
    const { items, cursor } = await query(from).page();
    found.push(items);
    if (cursor === undefined) return found;
    from = { cursor };
  }
}

/** Any other error is a fault of the library, and is thrown on. */
export function codeOf(error: unknown): string {
  if (error instanceof TableError || error instanceof KeySchemaError) return error.code;
  throw error;
}

/** "ok", or the code of the error, whether it is thrown or rejected. */
export async function outcome(call: () => unknown): Promise<string> {
  try {
    await call();
    return "ok";
  } catch (error) {
    return codeOf(error);
  }
}
