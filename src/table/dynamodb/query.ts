import { QueryCommand, type QueryCommandInput } from "@aws-sdk/client-dynamodb";
import type { Sender } from "../../clients/aws/dynamodb-batches.js";
import { withSignal } from "../../support/abort.js";
import type { Item } from "../items/attribute.js";
import { NO_SORT_KEY, type AttributeCondition, type Operator, type Query } from "../items/driver.js";
import { Expressions } from "./expressions.js";
import { rethrow } from "./failures.js";
import { noSortKey, type Keys } from "./keys.js";
import type { KeyLayout } from "./options.js";

// A caller that reads on is skipping other entities' items, and there is no telling how many.
const PAGE_GROWTH = 4;
// Past this, the 1 MB of a page is limit enough.
const MAX_LIMIT = 10_000;

function keyCondition({ pk, from, to }: Query, layout: KeyLayout): AttributeCondition {
  const partition: AttributeCondition = { attribute: layout.pk, operator: "eq", operands: [{ S: pk }] };
  const operands = [from, to].filter((bound) => bound !== undefined).map((S) => ({ S }));
  if (!operands.length) return partition;
  if (layout.sorted === false) return from === NO_SORT_KEY ? partition : noSortKey(layout);
  let operator: Operator = "between";
  if (from === undefined) operator = "lte";
  else if (to === undefined) operator = "gte";
  return { all: [partition, { attribute: layout.sk, operator, operands }] };
}

function startKey({ index, pk, after }: Query, keys: Keys): Item | undefined {
  if (!after) return undefined;
  if (index === undefined) return keys.key(after);
  const layout = keys.layoutOf(index);
  const sortKey = layout.sorted !== false && { [layout.sk]: { S: after.indexSk ?? NO_SORT_KEY } };
  return { [layout.pk]: { S: pk }, ...sortKey, ...keys.key(after) };
}

export async function* queryPages(
  client: Sender,
  TableName: string,
  keys: Keys,
  query: Query,
  signal: AbortSignal | undefined,
): AsyncGenerator<readonly Item[], void> {
  const { index, from, to, after } = query;
  const layout = keys.layoutOf(index);
  try {
    if (keys.inDoubt(after?.sk)) await keys.discover(signal);
    if (keys.inDoubt(from, layout) || keys.inDoubt(after?.indexSk, layout))
      await keys.discover(signal, layout);

    // DynamoDB refuses to resume a query that can match only one item.
    const single = index === undefined && (layout.sorted === false || (from !== undefined && from === to));
    if (single && after) return;

    const expressions = new Expressions();
    const input: QueryCommandInput = {
      TableName,
      IndexName: layout.indexName,
      KeyConditionExpression: expressions.condition(keyCondition(query, layout)),
      ExpressionAttributeNames: expressions.names,
      ExpressionAttributeValues: expressions.values,
      ScanIndexForward: !query.reverse,
      ConsistentRead: index === undefined,
    };
    let start = startKey(query, keys);
    let size = Math.max(1, query.wanted ?? Infinity);
    do {
      const Limit = size <= MAX_LIMIT ? size : undefined;
      const command = new QueryCommand({ ...input, ExclusiveStartKey: start, Limit });
      const page = await withSignal(signal, (options) => client.send(command, options));
      yield (page.Items ?? []) as Item[];
      start = page.LastEvaluatedKey as Item | undefined;
      size *= PAGE_GROWTH;
    } while (start && !single);
  } catch (error) {
    rethrow(error, TableName);
  }
}
