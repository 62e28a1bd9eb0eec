import {
  DeleteItemCommand,
  GetItemCommand,
  PutItemCommand,
  UpdateItemCommand,
} from "@aws-sdk/client-dynamodb";
import { batchGet, batchWrite, type Sender } from "../../clients/aws/dynamodb-batches.js";
import { sendWrite } from "../../clients/aws/writes.js";
import { withSignal } from "../../support/abort.js";
import type { Item } from "../items/attribute.js";
import type { ItemKey, TableDriver } from "../items/driver.js";
import { isIdempotent } from "../items/idempotence.js";
import { finishing } from "./batches.js";
import { conditionInput, Expressions } from "./expressions.js";
import { rethrow } from "./failures.js";
import { Keys } from "./keys.js";
import type { DynamoTableOptions } from "./options.js";
import { queryPages, type QuerySource, scanPages } from "./query.js";

const idOf = ({ pk, sk }: ItemKey): string => `${pk.length}:${pk}${sk}`;

export function dynamoDriver(client: Sender, options: DynamoTableOptions): TableDriver {
  const TableName = options.name;
  const keys = new Keys(client, options);

  /** Runs an operation once it is known how to write its keys. */
  async function run<Result>(
    itemKeys: readonly ItemKey[],
    signal: AbortSignal | undefined,
    operation: (http: { abortSignal?: AbortSignal }) => Promise<Result>,
  ): Promise<Result> {
    try {
      if (itemKeys.some(({ sk }) => keys.inDoubt(sk))) await keys.discover(signal);
      return await withSignal(signal, operation);
    } catch (error) {
      return rethrow(error, TableName);
    }
  }

  const source = {
    client,
    TableName,
    keys,
    getMany: (...args) => driver.getMany(...args),
  } satisfies QuerySource;
  const driver: TableDriver = {
    prepare: (signal) => keys.prepare(signal)?.catch((error: unknown) => rethrow(error, TableName)),
    storedItem: (item) => keys.stored(item),
    storedKey: (key) => keys.knownKey(key),
    offerIndexNames: (index, names) => keys.offerIndexNames(index, names),
    keyAttributes(index) {
      const { pk, sk } = keys.layoutOf(index);
      return { pk, sk };
    },

    async get(key, signal, ConsistentRead = true) {
      const output = await run([key], signal, (http) =>
        client.send(new GetItemCommand({ TableName, Key: keys.key(key), ConsistentRead }), http),
      );
      return output.Item as Item | undefined;
    },

    async put(key, item, condition, signal) {
      await run([key], signal, (http) => {
        const command = new PutItemCommand({
          TableName,
          Item: keys.stored(item),
          ...conditionInput(condition),
        });
        return sendWrite(command, { idempotent: !condition }, () => client.send(command, http));
      });
    },

    async update(key, update, condition, signal) {
      const output = await run([key], signal, (http) => {
        const expressions = new Expressions();
        const command = new UpdateItemCommand({
          TableName,
          Key: keys.key(key),
          UpdateExpression: expressions.update(keys.storedUpdate(update)),
          ConditionExpression: expressions.condition(condition),
          ExpressionAttributeNames: expressions.names,
          ExpressionAttributeValues: expressions.values,
          ReturnValues: "ALL_NEW",
        });
        const idempotent = isIdempotent(update, condition);
        return sendWrite(command, { idempotent }, () => client.send(command, http));
      });
      return output.Attributes as Item;
    },

    async remove(key, condition, signal) {
      const output = await run([key], signal, (http) => {
        const input = { TableName, Key: keys.key(key), ...conditionInput(condition) };
        const command = new DeleteItemCommand({ ...input, ReturnValues: "ALL_OLD" });
        // A second attempt would answer that there was no item.
        return sendWrite(command, { idempotent: false }, () => client.send(command, http));
      });
      return output.Attributes as Item | undefined;
    },

    query: (query, signal) => queryPages(source, query, signal),
    scan: (scan, signal) => scanPages(source, scan, signal),

    async getMany(wanted, signal, ConsistentRead = true) {
      const items = await run(wanted, signal, () => {
        const requests = wanted.map((key) => keys.key(key));
        return finishing(
          requests.length,
          batchGet(client, TableName, { Keys: requests, ConsistentRead }, signal),
        );
      });
      const found = new Map((items as Item[]).map((item) => [idOf(keys.keyOf(item)), item]));
      return wanted.map((key) => found.get(idOf(key)));
    },

    async writeMany(writes, signal) {
      const written = writes.map(({ key }) => key);
      await run(written, signal, () => {
        const requests = writes.map(({ key, item }) =>
          item ? { PutRequest: { Item: keys.stored(item) } } : { DeleteRequest: { Key: keys.key(key) } },
        );
        return finishing(requests.length, batchWrite(client, TableName, requests, signal));
      });
    },
  };
  return driver;
}
