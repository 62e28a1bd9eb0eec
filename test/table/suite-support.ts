import type { DynamoDBClient, Projection } from "@aws-sdk/client-dynamodb";
import { KeySchemaError } from "../../src/index.js";
import { TableError } from "../../src/table/index.js";
import { createTableFrom } from "../support/dynamodb.js";

/** A table with these key attributes, and a global index for each entry of `indexes`. */
export function createKeyed(
  client: DynamoDBClient,
  TableName: string,
  key: string[],
  indexes: Record<string, string[]> = {},
  Projection: Projection = { ProjectionType: "ALL" },
): Promise<void> {
  const keySchema = (names: string[]) =>
    names.map((AttributeName, position) => ({
      AttributeName,
      KeyType: position ? ("RANGE" as const) : ("HASH" as const),
    }));
  const global = Object.entries(indexes).map(([IndexName, names]) => ({
    IndexName,
    KeySchema: keySchema(names),
    Projection,
  }));
  return createTableFrom(client, {
    TableName,
    BillingMode: "PAY_PER_REQUEST",
    KeySchema: keySchema(key),
    AttributeDefinitions: [...new Set([key, ...Object.values(indexes)].flat())].map((AttributeName) => ({
      AttributeName,
      AttributeType: "S",
    })),
    ...(global.length > 0 && { GlobalSecondaryIndexes: global }),
  });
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
