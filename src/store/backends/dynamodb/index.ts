import {
  DeleteItemCommand,
  GetItemCommand,
  PutItemCommand,
  ScanCommand,
  type WriteRequest,
} from "@aws-sdk/client-dynamodb";
import { batchGet, batchWrite, type SdkItem, type Sender } from "../../../clients/aws/dynamodb-batches.js";
import { withSignal } from "../../../support/abort.js";
import { copyBytes } from "../../../support/bytes.js";
import { mapConcurrently } from "../../../support/concurrently.js";
import { warnOfUnknownOptions } from "../../../support/options.js";
import type { Backend, BackendOptions } from "../../contract/backend.js";
import {
  ATTRIBUTES,
  entriesExpiredBy,
  entriesUnder,
  entryItem,
  keyItem,
  liveItemValue,
  msLeft,
  type Filter,
} from "./items.js";

/** A `DynamoDBClient` of AWS SDK v3, or a `DynamoDBDocumentClient` around one. */
interface DynamodbClient {
  send(command: never): Promise<unknown>;
}

interface DynamodbOptions {
  /** The name or ARN of a table that exists, with a string partition key and no sort key. */
  table: string;
  /** The name of the partition key, `"pk"` by default. */
  pk?: string | undefined;
}

const PROBE_KEY = "keyschema:health";

function checkArguments(client: DynamodbClient, table: unknown, pk: unknown): void {
  if (typeof client?.send !== "function")
    throw new TypeError("dynamodbBackend takes a DynamoDBClient of AWS SDK v3");
  if (typeof table !== "string" || !/^(arn:\S+:table\/)?[\w.-]{3,255}$/.test(table))
    throw new TypeError('table must be an ARN, or a name of 3 to 255 letters, digits, "_", "-" and "."');
  const taken = Object.values(ATTRIBUTES);
  if (typeof pk !== "string" || !pk || taken.includes(pk))
    throw new TypeError(`pk must be an attribute's name, and none of ${taken.join(", ")}`);
}

/**
 * Keeps each entry as one item of a DynamoDB table, read consistently. Turn on the table's TTL for
 * `expires_at`, or call `sweep()`, to reclaim expired items. It never closes the client.
 *
 * @example
 * ```ts no-run
 * import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
 * import { dynamodbBackend } from "keyschema/backends/dynamodb";
 * import { createStore } from "keyschema/store";
 *
 * const store = createStore({ backend: dynamodbBackend(new DynamoDBClient(), { table: "cache" }) });
 * await store.set("greeting", "hello", { ttl: "10m" });
 * ```
 */
export function dynamodbBackend(
  client: DynamodbClient,
  settings: DynamodbOptions,
): Required<Omit<Backend, "close">> {
  warnOfUnknownOptions("dynamodbBackend", settings, ["table", "pk"]);
  const { table: TableName, pk = "pk" } = settings ?? {};
  checkArguments(client, TableName, pk);
  const dynamo: Sender = client;
  const keyOf = (item: SdkItem): string => item[pk]!.S!;

  async function read(key: string, options?: BackendOptions): Promise<SdkItem | undefined> {
    const command = new GetItemCommand({ TableName, Key: keyItem(pk, key), ConsistentRead: true });
    return (await withSignal(options?.signal, (http) => dynamo.send(command, http))).Item;
  }

  function write(writes: WriteRequest[], options?: BackendOptions): Promise<void> {
    return batchWrite(dynamo, TableName, writes, options?.signal);
  }

  async function* scan(filter: Filter, options?: BackendOptions): AsyncGenerator<SdkItem[]> {
    // A scan with a wrong `pk` succeeds, and would pass for an empty table. A read fails.
    await read(PROBE_KEY, options);
    let start: SdkItem | undefined;
    // The filter runs after a page is cut, so an empty page is not the end.
    do {
      const command = new ScanCommand({
        TableName,
        ConsistentRead: true,
        ExclusiveStartKey: start,
        FilterExpression: filter.expression,
        ProjectionExpression: "#pk, #seconds, #ms",
        ExpressionAttributeNames: { ...ATTRIBUTES, "#pk": pk },
        ExpressionAttributeValues: filter.values,
      });
      const page = await withSignal(options?.signal, (http) => dynamo.send(command, http));
      yield page.Items ?? [];
      start = page.LastEvaluatedKey;
    } while (start);
  }

  async function deleteIf(filter: Filter, key: string, options?: BackendOptions): Promise<boolean> {
    const command = new DeleteItemCommand({
      TableName,
      Key: keyItem(pk, key),
      ConditionExpression: filter.expression,
      ExpressionAttributeNames: ATTRIBUTES,
      ExpressionAttributeValues: filter.values,
    });
    try {
      await withSignal(options?.signal, (http) => dynamo.send(command, http));
      return true;
    } catch (error) {
      if ((error as Error | null)?.name === "ConditionalCheckFailedException") return false;
      throw error;
    }
  }

  return {
    get: async (key, options) => liveItemValue(await read(key, options)),

    async set(key, value, options) {
      const command = new PutItemCommand({ TableName, Item: entryItem(pk, key, value, options?.ttlMs) });
      await withSignal(options?.signal, (http) => dynamo.send(command, http));
    },

    async delete(key, options) {
      const command = new DeleteItemCommand({ TableName, Key: keyItem(pk, key) });
      await withSignal(options?.signal, (http) => dynamo.send(command, http));
    },

    async *list(prefix, options) {
      for await (const page of scan(entriesUnder(prefix), options))
        for (const item of page) if (msLeft(item) > 0) yield keyOf(item);
    },

    // DynamoDB refuses a batch that names a key twice, so `getMany`, `setMany` and `deleteMany` drop repeats.
    async getMany(keys, options) {
      const distinct = [...new Set(keys)].map((key) => keyItem(pk, key));
      const items = await batchGet(
        dynamo,
        TableName,
        { Keys: distinct, ConsistentRead: true },
        options?.signal,
      );
      const values = new Map(items.map((item) => [keyOf(item), liveItemValue(item)]));
      const results = keys.map((key) => values.get(key));
      return distinct.length < keys.length ? results.map((value) => value && copyBytes(value)) : results;
    },

    async setMany(entries, options) {
      const items = [...new Map(entries)].map(([key, value]) => entryItem(pk, key, value, options?.ttlMs));
      await write(
        items.map((Item) => ({ PutRequest: { Item } })),
        options,
      );
    },

    async deleteMany(keys, options) {
      await write(
        [...new Set(keys)].map((key) => ({ DeleteRequest: { Key: keyItem(pk, key) } })),
        options,
      );
    },

    async ttl(key, options) {
      const item = await read(key, options);
      const left = item ? msLeft(item) : 0;
      return left > 0 && left < Infinity ? left : undefined;
    },

    async sweep(options) {
      const expired = entriesExpiredBy(Date.now());
      let count = 0;
      for await (const page of scan(expired, options)) {
        // One by one, because a batch takes no condition and could delete a newer write.
        const deleted = await mapConcurrently(page, (item) => deleteIf(expired, keyOf(item), options));
        count += deleted.filter(Boolean).length;
      }
      return count;
    },

    // Unlike DescribeTable, a read needs no further permission, and fails if the table's key differs.
    async health(options) {
      await read(PROBE_KEY, options);
    },
  };
}
