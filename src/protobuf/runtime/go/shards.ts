// Shows an entity a table without shards. They are added to what is sent, and taken off what is read.
import { TableError } from "../../../table/errors.js";
import { attributeOf, type Item } from "../../../table/items/attribute.js";
import type { ItemKey, Query, TableDriver } from "../../../table/items/driver.js";
import { compareText } from "../../../table/items/order.js";
import type { GoItems } from "./items.js";

type Pages = AsyncIterable<readonly Item[]>;

interface Shard {
  readonly pages: AsyncIterator<readonly Item[]>;
  /** The rest of its latest page, with the next item last. Empty once the shard has no more. */
  pending: Item[];
}

async function refill(shard: Shard): Promise<void> {
  while (!shard.pending.length) {
    const page = await shard.pages.next();
    if (page.done) return;
    shard.pending = [...page.value].reverse();
  }
}

/** Yields before each further request, so that a caller who has enough causes none. */
async function* merged(shards: Shard[], comesFirst: (a: Item, b: Item) => boolean): AsyncGenerator<Item[]> {
  await Promise.all(shards.map(refill));
  let page: Item[] = [];
  for (;;) {
    let first: Shard | undefined;
    for (const shard of shards) {
      const next = shard.pending.at(-1);
      if (next && (!first || comesFirst(next, first.pending.at(-1)!))) first = shard;
    }
    if (!first) return;
    page.push(first.pending.pop()!);
    if (first.pending.length) continue;
    yield page;
    page = [];
    await refill(first);
  }
}

export class Shards {
  readonly #driver: TableDriver;
  readonly #items: GoItems;

  constructor(driver: TableDriver, items: GoItems) {
    // Only an index opened as a table has this member.
    if (driver.tieBreak)
      throw new TableError(
        "unsupported",
        "a sharded entity needs the table itself, and not one of its indexes",
      );
    this.#driver = driver;
    this.#items = items;
  }

  /** An item of another kind, or one that lies in the wrong shard, is left as it is. */
  unsharded(item: Item): Item {
    const { pk, sk } = this.#keyOf(item);
    const partition = pk.replace(/:\d+$/, "");
    return this.#items.sharded(partition, sk) === pk ? this.#withPk(item, partition) : item;
  }

  /** Every member that a driver can have is listed, so that a new one cannot be forgotten. */
  driver(): Required<Omit<TableDriver, "offerIndexNames" | "tieBreak">> {
    const driver = this.#driver;
    const read = (item: Item | undefined): Item | undefined => item && this.unsharded(item);
    return {
      keyAttributes: (index) => driver.keyAttributes(index),
      prepare: (signal) => driver.prepare?.(signal),
      storedItem: (item) => driver.storedItem?.(this.#item(item)) ?? this.#item(item),
      storedKey: (key) => driver.storedKey?.(this.#key(key)) ?? this.#keyItem(this.#key(key)),
      get: async (key, ...rest) => read(await driver.get(this.#key(key), ...rest)),
      put: (key, item, ...rest) => driver.put(this.#key(key), this.#item(item), ...rest),
      update: (key, ...rest) => driver.update(this.#key(key), ...rest),
      remove: async (key, ...rest) => read(await driver.remove(this.#key(key), ...rest)),
      query: (query, signal) => this.#pages(this.#query(query, (part) => driver.query(part, signal))),
      scan: (scan, signal) =>
        this.#scanned(driver.scan({ ...scan, after: scan.after && this.#key(scan.after) }, signal)),
      getMany: async (keys, ...rest) =>
        (
          await driver.getMany(
            keys.map((key) => this.#key(key)),
            ...rest,
          )
        ).map(read),
      writeMany: (writes, signal) =>
        driver.writeMany(
          writes.map(({ key, item }) => ({ key: this.#key(key), ...(item && { item: this.#item(item) }) })),
          signal,
        ),
    };
  }

  #query(query: Query, send: (query: Query) => Pages): Pages {
    const { index, pk, from, to, after, reverse, wanted } = query;
    // Go writes no shard in the key of an index.
    if (index !== undefined) return send({ ...query, after: after && this.#key(after) });
    const partitions =
      from !== undefined && from === to
        ? [this.#items.sharded(pk, from)]
        : Array.from({ length: this.#items.layout.shards! }, (_, shard) => `${pk}:${shard}`);
    // Twice a shard's even share, so that most need one request.
    const share = wanted && Math.min(wanted, 2 * Math.ceil(wanted / partitions.length));
    const shards = partitions.map((partition): Shard => {
      const pages = send({
        ...query,
        pk: partition,
        after: after && { ...after, pk: partition },
        wanted: share,
      });
      return { pages: pages[Symbol.asyncIterator](), pending: [] };
    });
    const direction = reverse ? -1 : 1;
    return merged(shards, (a, b) => direction * compareText(this.#keyOf(a).sk, this.#keyOf(b).sk) < 0);
  }

  async *#pages(pages: Pages): Pages {
    for await (const page of pages) yield page.map((item) => this.unsharded(item));
  }

  /** An item outside its shard is passed over, since a cursor at it would go on from another place. */
  async *#scanned(pages: Pages): Pages {
    for await (const page of pages)
      yield page.map((item) => this.unsharded(item)).filter((item, at) => item !== page[at]);
  }

  #key<Key extends ItemKey>(key: Key): Key {
    return { ...key, pk: this.#items.sharded(key.pk, key.sk) };
  }

  #item(item: Item): Item {
    return this.#withPk(item, this.#key(this.#keyOf(item)).pk);
  }

  #keyItem(key: ItemKey): Item {
    const { pk, sk } = this.#driver.keyAttributes();
    return { [pk]: { S: key.pk }, [sk]: { S: key.sk } };
  }

  #keyOf(item: Item): ItemKey {
    const { pk, sk } = this.#driver.keyAttributes();
    return { pk: attributeOf(item, pk)?.S ?? "", sk: attributeOf(item, sk)?.S ?? "" };
  }

  #withPk(item: Item, pk: string): Item {
    return { ...item, [this.#driver.keyAttributes().pk]: { S: pk } };
  }
}
