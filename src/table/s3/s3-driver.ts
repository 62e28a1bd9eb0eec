import type { ObjectHead, S3Bucket, WriteOutcome } from "../../clients/aws/s3-bucket.js";
import { UnknownOutcome } from "../../clients/aws/writes.js";
import { type Signal, abortable } from "../../support/abort.js";
import { backOff } from "../../support/backoff.js";
import { mapConcurrently } from "../../support/concurrently.js";
import { KeyQueue } from "../../support/key-queue.js";
import { conditionFailed, invalidItem, outcomeUnknown, overtaken, TableError } from "../errors.js";
import { attributeOf, type Item } from "../items/attribute.js";
import {
  defaultKeyAttributes,
  type AttributeCondition,
  type ItemKey,
  type Query,
  type Scan,
  type TableDriver,
  type Update,
} from "../items/driver.js";
import { applyUpdate, holds } from "../items/evaluate.js";
import { isIdempotent } from "../items/idempotence.js";
import { metadataAfter, newWriteId, outcomeIn } from "./history.js";
import { itemFromJson, itemToJson } from "./item-json.js";
import type { ObjectLayout } from "./layout.js";
import { listNames } from "./listing.js";
import { probe, type Method, type Spelling } from "./probe.js";
import { scanItems } from "./scan.js";

// Each lost attempt means that another writer succeeded, so this many writers at once all get through.
const MAX_ATTEMPTS = 50;
const ITEMS_PER_PAGE = 100;
// How often to look for a write whose answer was lost, since it may still be on its way.
const MAX_LOOKS = 4;
const IDEMPOTENT = { idempotent: true };

export class S3Driver implements TableDriver {
  readonly #bucket: S3Bucket;
  readonly #layout: ObjectLayout;
  readonly #probes = new Map<Method, Promise<Spelling>>();
  readonly #writes = new KeyQueue();

  constructor(bucket: S3Bucket, layout: ObjectLayout) {
    this.#bucket = bucket;
    this.#layout = layout;
  }

  keyAttributes(index?: string): ItemKey {
    return defaultKeyAttributes(index);
  }

  async get(key: ItemKey, signal: Signal): Promise<Item | undefined> {
    return this.#read(this.#layout.name(key), signal);
  }

  async put(
    key: ItemKey,
    item: Item,
    condition: AttributeCondition | undefined,
    signal: Signal,
  ): Promise<void> {
    const name = this.#layout.name(key);
    await this.#inTurn(name, signal, async () => {
      if (condition) await this.#swap(name, condition, () => item, signal);
      else await this.#bucket.putJson(name, itemToJson(item), IDEMPOTENT, signal);
    });
  }

  async update(key: ItemKey, update: Update, condition: AttributeCondition, signal: Signal): Promise<Item> {
    const name = this.#layout.name(key);
    const change = (item: Item | undefined): Item => applyUpdate(item, update);
    const idempotent = isIdempotent(update, condition);
    return (await this.#inTurn(name, signal, () => this.#swap(name, condition, change, signal, idempotent)))
      .after!;
  }

  async remove(
    key: ItemKey,
    condition: AttributeCondition | undefined,
    signal: Signal,
  ): Promise<Item | undefined> {
    const name = this.#layout.name(key);
    return this.#inTurn(name, signal, async () => {
      if (condition) return (await this.#swap(name, condition, undefined, signal)).before;
      const object = await this.#bucket.get(name, signal);
      if (!object) return undefined;
      await this.#bucket.deleteIf(name, IDEMPOTENT, signal);
      return this.#decode(name, object.body);
    });
  }

  async *query(query: Query, signal: Signal): AsyncGenerator<Item[], void> {
    if (query.index !== undefined)
      throw new TableError("unsupported", `S3 has no indexes, so "${query.index}" cannot be queried`);
    const listing = listNames(this.#bucket, this.#layout.partition(query.pk), query, signal);
    // Each item costs a request, so read what is wanted first, and more only if that was too few.
    let size = Math.min(query.wanted || ITEMS_PER_PAGE, ITEMS_PER_PAGE);
    for await (const names of query.reverse ? reversed(listing) : listing) {
      let start = 0;
      while (start < names.length) {
        const items = await this.#readMany(names.slice(start, start + size), signal);
        yield items.filter((item) => item !== undefined);
        start += size;
        size = Math.min(size * 2, ITEMS_PER_PAGE);
      }
    }
  }

  scan(scan: Scan, signal: Signal): AsyncGenerator<Item[], void> {
    return scanItems(this.#bucket, this.#layout, scan, (name) => this.#read(name, signal), signal);
  }

  async getMany(keys: readonly ItemKey[], signal: Signal): Promise<(Item | undefined)[]> {
    return this.#readMany(
      keys.map((key) => this.#layout.name(key)),
      signal,
    );
  }

  async writeMany(writes: readonly { key: ItemKey; item?: Item }[], signal: Signal): Promise<void> {
    // Named first, so that a key that is too long refuses the whole batch.
    const named = writes.map(({ key, item }) => ({ name: this.#layout.name(key), item }));
    const write = ({ name, item }: (typeof named)[number]): Promise<unknown> =>
      this.#inTurn<unknown>(name, signal, () =>
        item
          ? this.#bucket.putJson(name, itemToJson(item), IDEMPOTENT, signal)
          : this.#bucket.deleteIf(name, IDEMPOTENT, signal),
      );
    await mapConcurrently(named, write, { signal });
  }

  async #read(name: string, signal: Signal): Promise<Item | undefined> {
    const object = await this.#bucket.get(name, signal);
    return object && this.#decode(name, object.body);
  }

  #readMany(names: readonly string[], signal: Signal): Promise<(Item | undefined)[]> {
    return mapConcurrently(names, (name) => this.#read(name, signal), { signal });
  }

  #decode(name: string, body: Uint8Array): Item {
    let item: Item;
    try {
      item = itemFromJson(body);
    } catch (cause) {
      invalidItem("an object in the bucket is not an item in JSON", { cause });
    }
    const pk = attributeOf(item, "pk")?.S;
    const sk = attributeOf(item, "sk")?.S;
    if (pk && sk && this.#layout.name({ pk, sk }) === name) return item;
    invalidItem('an object in the bucket lacks the "pk" and "sk" that its name stands for');
  }

  /** Writes to one object wait for each other, where they would otherwise race and back off. */
  #inTurn<Result>(name: string, signal: Signal, write: () => Promise<Result>): Promise<Result> {
    return this.#writes.run([name], () => {
      signal?.throwIfAborted();
      return write().catch((error: unknown) => {
        if (error instanceof UnknownOutcome) outcomeUnknown(error.cause);
        throw error;
      });
    });
  }

  #spelling(method: Method, name: string): Promise<Spelling> {
    let spelling = this.#probes.get(method);
    if (!spelling) {
      spelling = probe(this.#bucket, method, name);
      this.#probes.set(method, spelling);
      spelling.catch(() => this.#probes.delete(method));
    }
    return spelling;
  }

  /** Reads, tests and writes unless the object has changed since. With no `change`, removes it. */
  async #swap(
    name: string,
    condition: AttributeCondition,
    change: ((item: Item | undefined) => Item) | undefined,
    signal: Signal,
    idempotent = false,
  ): Promise<{ before: Item | undefined; after: Item | undefined }> {
    const spell = await abortable(this.#spelling(change ? "PUT" : "DELETE", name), signal);
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      if (attempt) await backOff(attempt - 1, signal);
      const base = await this.#bucket.get(name, signal);
      const before = base && this.#decode(name, base.body);
      if (!holds(condition, before)) conditionFailed();
      const after = change?.(before);
      if (!base && !after) return { before, after };

      const id = newWriteId();
      const precondition = base ? { IfMatch: spell(base.etag!) } : { IfNoneMatch: "*" as const };
      const write = after
        ? this.#bucket.putJson(
            name,
            itemToJson(after),
            { idempotent, precondition, metadata: metadataAfter(base, id) },
            signal,
          )
        : this.#bucket.deleteIf(name, { idempotent, etag: precondition.IfMatch! }, signal);
      const outcome = await write.catch(async (error: unknown) => {
        const found = error instanceof UnknownOutcome && (await this.#lookFor(name, id, base, signal));
        if (!found) throw error;
        return found;
      });
      if (outcome === "applied") return { before, after };
    }
    return overtaken(MAX_ATTEMPTS);
  }

  /** What became of a write whose answer was lost, if the object tells. */
  async #lookFor(
    name: string,
    id: string,
    base: ObjectHead | undefined,
    signal: Signal,
  ): Promise<WriteOutcome | undefined> {
    for (let look = 0; look < MAX_LOOKS; look++) {
      if (look) await backOff(look, signal);
      try {
        const outcome = outcomeIn(await this.#bucket.head(name, signal), id, base);
        if (outcome) return outcome;
      } catch {
        // The caller must hear about the write, and not about this read.
        return undefined;
      }
    }
    return undefined;
  }
}

/** S3 lists forwards only. */
async function* reversed(pages: AsyncIterable<string[]>): AsyncGenerator<string[], void> {
  const all: string[][] = [];
  for await (const page of pages) all.push(page.reverse());
  yield* all.reverse();
}
