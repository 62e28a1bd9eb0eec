import {
  QueryCommand,
  type QueryCommandInput,
  type QueryCommandOutput,
  ScanCommand,
  type ScanCommandInput,
} from "@aws-sdk/client-dynamodb";
import type { Sender } from "../../clients/aws/dynamodb-batches.js";
import { withSignal } from "../../support/abort.js";
import { TableError } from "../errors.js";
import { attributeOf, type Item } from "../items/attribute.js";
import {
  NO_SORT_KEY,
  type AttributeCondition,
  type Operator,
  type Query,
  type Scan,
  type TableDriver,
} from "../items/driver.js";
import type { RealIndex } from "./description.js";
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

type Page = Pick<QueryCommandOutput, "Items" | "LastEvaluatedKey">;
type Paging = Pick<QueryCommandInput, "ExclusiveStartKey" | "Limit">;

async function* pages(
  start: Item | undefined,
  wanted: number | undefined,
  read: (paging: Paging) => Promise<Page>,
): AsyncGenerator<Item[], void> {
  let size = Math.max(1, wanted ?? Infinity);
  do {
    const page = await read({ ExclusiveStartKey: start, Limit: size <= MAX_LIMIT ? size : undefined });
    yield (page.Items ?? []) as Item[];
    start = page.LastEvaluatedKey as Item | undefined;
    size *= PAGE_GROWTH;
  } while (start);
}

function checkIndex({ name, isGlobal, projection }: RealIndex, { consistent, keysOnly }: Query): void {
  if (consistent && isGlobal)
    throw new TableError("unsupported", `the index "${name}" is global, so it has no consistent reads`);
  if (projection === "KEYS_ONLY" && !keysOnly) {
    throw new TableError(
      "unsupported",
      `the index "${name}" is KEYS_ONLY, so it holds no items to return: it can only be counted`,
    );
  }
}

/** What a query needs of its table. */
export interface QuerySource {
  readonly client: Sender;
  readonly TableName: string;
  readonly keys: Keys;
  readonly getMany: TableDriver["getMany"];
}

export async function* queryPages(
  { client, TableName, keys, getMany }: QuerySource,
  query: Query,
  signal: AbortSignal | undefined,
): AsyncGenerator<readonly Item[], void> {
  const { index, from, to, after, filter, keysOnly } = query;
  const layout = keys.layoutOf(index);
  try {
    if (keys.inDoubt(after?.sk) || (index === undefined && keys.inDoubt(from))) await keys.discover(signal);
    const inDoubt = keys.inDoubt(from, layout) || keys.inDoubt(after?.indexSk, layout);
    const real = index === undefined ? undefined : await keys.realIndex(layout, inDoubt, signal);
    if (real) checkIndex(real, query);
    const isPartial = real?.projection === "INCLUDE" && !keysOnly;

    // DynamoDB refuses to resume a query that can match only one item.
    const single = index === undefined && (layout.sorted === false || (from !== undefined && from === to));
    if (single && after) return;

    const expressions = new Expressions();
    const keyNames = [keys.table, layout].flatMap(({ pk, sk, sorted }) =>
      sorted === false ? [pk] : [pk, sk],
    );
    const input: QueryCommandInput = {
      TableName,
      IndexName: layout.indexName,
      KeyConditionExpression: expressions.condition(keyCondition(query, layout)),
      ...(filter && !isPartial && { FilterExpression: expressions.condition(filter) }),
      ...(keysOnly && { ProjectionExpression: expressions.projection(new Set(keyNames)) }),
      ExpressionAttributeNames: expressions.names,
      ExpressionAttributeValues: expressions.values,
      ScanIndexForward: !query.reverse,
      ConsistentRead: query.consistent ?? index === undefined,
    };
    const read = (paging: Paging): Promise<Page> =>
      withSignal(signal, (options) => client.send(new QueryCommand({ ...input, ...paging }), options));
    for await (const items of pages(startKey(query, keys), query.wanted, read)) {
      if (!isPartial || !items.length) yield items;
      else {
        // The index holds only some attributes, and an item that lacks the others would lose them on a `put`.
        const whole = await getMany(
          items.map((item) => keys.keyOf(item)),
          signal,
          query.consistent,
        );
        yield whole.filter((item, at): item is Item =>
          keyNames.every((name) => item && attributeOf(item, name)?.S === attributeOf(items[at], name)?.S),
        );
      }
      if (single) return;
    }
  } catch (error) {
    rethrow(error, TableName);
  }
}

export async function* scanPages(
  { client, TableName, keys }: QuerySource,
  { pkPrefix, after, wanted, consistent = true, filter }: Scan,
  signal: AbortSignal | undefined,
): AsyncGenerator<readonly Item[], void> {
  try {
    if (keys.inDoubt(after?.sk)) await keys.discover(signal);
    const all: AttributeCondition[] = filter ? [filter] : [];
    if (pkPrefix) all.push({ attribute: keys.table.pk, operator: "beginsWith", operands: [{ S: pkPrefix }] });
    const expressions = new Expressions();
    const input: ScanCommandInput = {
      TableName,
      ConsistentRead: consistent,
      ...(all.length > 0 && {
        FilterExpression: expressions.condition({ all }),
        ExpressionAttributeNames: expressions.names,
        ExpressionAttributeValues: expressions.values,
      }),
    };
    yield* pages(after && keys.key(after), wanted, (paging) =>
      withSignal(signal, (options) => client.send(new ScanCommand({ ...input, ...paging }), options)),
    );
  } catch (error) {
    rethrow(error, TableName);
  }
}
