export interface Linked<Item> {
  older: Item | undefined;
  newer: Item | undefined;
}

/** Items in order of use. Reinserting into a `Map` would do, but would upset whoever iterates it. */
export class Recency<Item extends Linked<Item>> {
  oldest: Item | undefined;
  #newest: Item | undefined;

  /** Adds the item, or moves it, to the newest end. */
  touch(item: Item): void {
    if (item === this.#newest) return;
    this.remove(item);
    item.older = this.#newest;
    if (this.#newest) this.#newest.newer = item;
    else this.oldest = item;
    this.#newest = item;
  }

  remove(item: Item): void {
    if (item.older) item.older.newer = item.newer;
    if (item.newer) item.newer.older = item.older;
    if (item === this.oldest) this.oldest = item.newer;
    if (item === this.#newest) this.#newest = item.older;
    item.older = undefined;
    item.newer = undefined;
  }
}
