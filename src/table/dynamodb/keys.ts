// How keys are written to one table: as its options say, checked against the table itself.
import type { Sender } from "../../clients/aws/dynamodb-batches.js";
import { abortable, type Signal } from "../../support/abort.js";
import { TableError } from "../errors.js";
import { attributeOf, type Item } from "../items/attribute.js";
import { NO_SORT_KEY, type ItemKey, type Update } from "../items/driver.js";
import {
  describeTable,
  isDenial,
  isFromSdk,
  type RealIndex,
  type RealKey,
  type RealTable,
} from "./description.js";
import { hasIndex, indexWriteMismatch, keyMismatch } from "./mismatches.js";
import { keyLayout, type DynamoTableOptions, type KeyLayout } from "./options.js";

/** The key attributes of fogfish/dynamo, whose URLs leave them unsaid. */
export const FOGFISH_KEY: ItemKey = { pk: "prefix", sk: "suffix" };

export function noSortKey({ indexName }: KeyLayout): never {
  const owner = indexName === undefined ? "the table" : `the index "${indexName}"`;
  throw new TableError("unsupported", `${owner} has no sort key, but the entity declares one`);
}

export class Keys {
  readonly table: KeyLayout;
  readonly #client: Sender;
  readonly #options: DynamoTableOptions;
  readonly #indexes = new Map<string, KeyLayout>();
  readonly #unsortedIndexes: KeyLayout[];
  readonly #indexesInUse = new Set<string>();
  #real: RealTable | undefined;
  #isPrepared = false;
  #describing: Promise<void> | undefined;

  constructor(client: Sender, options: DynamoTableOptions) {
    this.#client = client;
    this.#options = options;
    this.table = keyLayout(undefined, options);
    for (const [index, settings] of Object.entries(options.indexes ?? {}))
      this.#indexes.set(index, keyLayout(index, settings));
    this.#unsortedIndexes = [...this.#indexes.values()].filter(({ sorted }) => sorted === false);
  }

  layoutOf(index: string | undefined): KeyLayout {
    if (index === undefined) return this.table;
    this.#indexesInUse.add(index);
    if (!this.#indexes.has(index)) this.#indexes.set(index, keyLayout(index));
    return this.#indexes.get(index)!;
  }

  /** Names that the options give, or that another entity goes by already, are kept. */
  offerIndexNames(index: string, names: { pk: string; sk: string | undefined }): void {
    const given = this.#options.indexes?.[index];
    if (this.#indexesInUse.has(index) || given?.pk !== undefined || given?.sk !== undefined) return;
    const layout = keyLayout(index, { name: given?.name, pk: names.pk, sk: names.sk ?? false });
    this.#indexes.set(index, layout);
    if (layout.sorted === false) this.#unsortedIndexes.push(layout);
  }

  /** Looks at the real table, once. Where that is not allowed, the options are taken on trust. */
  prepare(signal: Signal): Promise<void> | undefined {
    if (this.#isPrepared) return undefined;
    return this.discover(signal).catch((error: unknown) => {
      if (isDenial(error)) this.#isPrepared = true;
      else if (error instanceof TableError || isFromSdk(error) || signal?.aborted) throw error;
    });
  }

  /** Entities always send a sort key. One that declares none cannot go on until it is known whether to drop it. */
  inDoubt(sk: string | undefined, layout: KeyLayout = this.table): boolean {
    return layout.sorted === undefined && sk === NO_SORT_KEY;
  }

  discover(signal: Signal): Promise<void> {
    // Callers share the request, so none of their signals may end it.
    this.#describing ??= describeTable(this.#client, this.#options.name)
      .then((real) => this.#learn(real))
      .finally(() => (this.#describing = undefined));
    return abortable(this.#describing, signal);
  }

  #learn(real: RealTable | undefined): void {
    if (real) {
      const { table } = this;
      for (const part of ["pk", "sk"] as const) {
        if (this.#options[part] === undefined && real[part] === FOGFISH_KEY[part])
          table[part] = FOGFISH_KEY[part];
      }
      this.#fit(table, real);
    }
    this.#real = real;
    this.#isPrepared = true;
  }

  #fit(layout: KeyLayout, real: RealKey): void {
    this.#refuse(keyMismatch(layout, real));
    layout.sorted = real.sk !== undefined;
  }

  /** The table may be corrected, so the call after a refusal looks again. */
  #refuse(error: TableError | undefined): void {
    if (!error) return;
    this.#isPrepared = false;
    throw error;
  }

  /** The index that a query is about to read, if the table is known to have it. */
  async realIndex(layout: KeyLayout, isNeeded: boolean, signal: Signal): Promise<RealIndex | undefined> {
    const find = () => this.#real?.indexes.find(({ name }) => name === layout.indexName);
    // It may have been created since the table was looked at.
    if (!find() && (isNeeded || this.#real)) await this.discover(signal);
    const real = find();
    if (real) this.#fit(layout, real);
    return real;
  }

  key({ pk, sk }: ItemKey): Item {
    const { table } = this;
    if (table.sorted !== false) return { [table.pk]: { S: pk }, [table.sk]: { S: sk } };
    return sk === NO_SORT_KEY ? { [table.pk]: { S: pk } } : noSortKey(table);
  }

  /** For a caller that cannot wait for the table to be looked at. */
  knownKey(key: ItemKey): Item {
    if (!this.inDoubt(key.sk)) return this.key(key);
    throw new TableError(
      "unsupported",
      "it is not known yet whether the table has a sort key: give dynamoTable the option sk, as a name or false",
    );
  }

  keyOf(item: Item): ItemKey {
    const { pk, sk, sorted } = this.table;
    return { pk: attributeOf(item, pk)!.S!, sk: sorted === false ? NO_SORT_KEY : attributeOf(item, sk)!.S! };
  }

  /** The attributes to write, less the sort keys that have no place. */
  stored(item: Item): Item {
    this.#checkIndexes(item, []);
    return this.#trimmed(item);
  }

  /** The same for an update, which names the table's key apart from what it writes. */
  storedUpdate(update: Update): Update {
    const { set, remove, initial } = update;
    this.#checkIndexes(initial ?? {}, [...Object.keys(set), ...remove]);
    const stored = { ...update, set: this.#trimmed(set) };
    if (!initial) return stored;
    const { pk, sk } = this.table;
    const rest = Object.entries(this.#trimmed(initial)).filter(([name]) => name !== pk && name !== sk);
    return { ...stored, initial: Object.fromEntries(rest) };
  }

  #trimmed(item: Item): Item {
    if (this.table.sorted === false) item = withoutSortKey(item, this.table);
    return this.#unsortedIndexes.reduce(withoutSortKey, item);
  }

  #checkIndexes(item: Item, changed: readonly string[]): void {
    const real = this.#real;
    const layouts = [...this.#indexes.values()];
    if (!real || layouts.every((layout) => hasIndex(real, layout))) return;
    const written = [...Object.keys(item), ...changed];
    this.#refuse(indexWriteMismatch(real, layouts, written, changed));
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
