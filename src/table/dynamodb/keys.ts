// Entities always send a sort key. Here it is left out for a table or an index that has none.
import { DescribeTableCommand, type TableDescription } from "@aws-sdk/client-dynamodb";
import type { Sender } from "../../clients/aws/dynamodb-batches.js";
import { abortable } from "../../support/abort.js";
import { TableError } from "../errors.js";
import { attributeOf, type Item } from "../items/attribute.js";
import { NO_SORT_KEY, type ItemKey } from "../items/driver.js";
import { keyLayout, type DynamoTableOptions, type KeyLayout } from "./options.js";

export function noSortKey({ indexName }: KeyLayout): never {
  const owner = indexName === undefined ? "the table" : `the index "${indexName}"`;
  throw new TableError("unsupported", `${owner} has no sort key, but the entity declares one`);
}

export class Keys {
  readonly table: KeyLayout;
  readonly #indexes = new Map<string, KeyLayout>();
  readonly #unsortedIndexes: KeyLayout[];
  readonly #describe: () => Promise<TableDescription | undefined>;
  #description: Promise<TableDescription | undefined> | undefined;

  constructor(client: Sender, options: DynamoTableOptions) {
    this.table = keyLayout(undefined, options);
    for (const [index, settings] of Object.entries(options.indexes ?? {}))
      this.#indexes.set(index, keyLayout(index, settings));
    this.#unsortedIndexes = [...this.#indexes.values()].filter(({ sorted }) => sorted === false);
    this.#describe = async () =>
      (await client.send(new DescribeTableCommand({ TableName: options.name }))).Table;
  }

  layoutOf(index: string | undefined): KeyLayout {
    if (index === undefined) return this.table;
    if (!this.#indexes.has(index)) this.#indexes.set(index, keyLayout(index));
    return this.#indexes.get(index)!;
  }

  /** Only an entity without a sort key can be on either kind of table, so only it needs `DescribeTable`. */
  inDoubt(sk: string | undefined, layout: KeyLayout = this.table): boolean {
    return layout.sorted === undefined && sk === NO_SORT_KEY;
  }

  async discover(signal: AbortSignal | undefined, layout: KeyLayout = this.table): Promise<void> {
    try {
      // Callers share the request, so none of their signals may end it.
      this.#description ??= this.#describe();
      const table = await abortable(this.#description, signal);
      const indexes = [...(table?.GlobalSecondaryIndexes ?? []), ...(table?.LocalSecondaryIndexes ?? [])];
      const found =
        layout === this.table ? table : indexes.find(({ IndexName }) => IndexName === layout.indexName);
      layout.sorted = found?.KeySchema?.some(({ KeyType }) => KeyType === "RANGE");
    } finally {
      // The table or the index may be there next time.
      if (layout.sorted === undefined) this.#description = undefined;
    }
  }

  key({ pk, sk }: ItemKey): Item {
    const { table } = this;
    if (table.sorted !== false) return { [table.pk]: { S: pk }, [table.sk]: { S: sk } };
    return sk === NO_SORT_KEY ? { [table.pk]: { S: pk } } : noSortKey(table);
  }

  keyOf(item: Item): ItemKey {
    const { pk, sk, sorted } = this.table;
    return { pk: attributeOf(item, pk)!.S!, sk: sorted === false ? NO_SORT_KEY : attributeOf(item, sk)!.S! };
  }

  /** The attributes to write, less the sort keys that have no place. */
  stored(item: Item): Item {
    if (this.table.sorted === false) item = withoutSortKey(item, this.table);
    return this.#unsortedIndexes.reduce(withoutSortKey, item);
  }
}

function withoutSortKey(item: Item, layout: KeyLayout): Item {
  const sk = attributeOf(item, layout.sk);
  if (!sk) return item;
  if (sk.S !== NO_SORT_KEY) noSortKey(layout);
  const rest = { ...item };
  delete rest[layout.sk];
  return rest;
}
