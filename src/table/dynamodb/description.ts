// What `DescribeTable` says of a table, asked once and shared by all calls.
import { DescribeTableCommand, type KeySchemaElement, type TableDescription } from "@aws-sdk/client-dynamodb";
import type { Sender } from "../../clients/aws/dynamodb-batches.js";

export interface RealKey {
  readonly pk: string;
  readonly sk: string | undefined;
}

export interface RealIndex extends RealKey {
  readonly name: string;
  readonly isGlobal: boolean;
  /** `ALL`, `INCLUDE` or `KEYS_ONLY`. */
  readonly projection: string;
}

export interface RealTable extends RealKey {
  readonly indexes: readonly RealIndex[];
}

function realKey(elements: readonly KeySchemaElement[] = []): RealKey {
  const nameOf = (type: string) => elements.find(({ KeyType }) => KeyType === type)?.AttributeName;
  return { pk: nameOf("HASH")!, sk: nameOf("RANGE") };
}

function realTable(table: TableDescription): RealTable {
  const global = table.GlobalSecondaryIndexes ?? [];
  const indexes = [...global, ...(table.LocalSecondaryIndexes ?? [])].map((index, position) => ({
    ...realKey(index.KeySchema),
    name: index.IndexName!,
    isGlobal: position < global.length,
    projection: index.Projection?.ProjectionType ?? "ALL",
  }));
  return { ...realKey(table.KeySchema), indexes };
}

export async function describeTable(client: Sender, TableName: string): Promise<RealTable | undefined> {
  // A stand-in for the client, in a user's tests, may answer nothing.
  const table = (await client.send(new DescribeTableCommand({ TableName })))?.Table;
  return table?.KeySchema && realTable(table);
}

export const isDenial = (error: unknown): boolean =>
  /AccessDenied|UnknownOperation/.test((error as Partial<Error> | undefined)?.name ?? "");

/** The SDK marks every failure of a request that it sent, or tried to. */
export const isFromSdk = (error: unknown): boolean => "$metadata" in Object(error);
