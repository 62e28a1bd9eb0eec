/** Runs tasks that share a key one after another, and all others at once. */
export class KeyQueue {
  readonly #last = new Map<string, Promise<void>>();

  isBusy(key: string): boolean {
    return this.#last.has(key);
  }

  async run<Result>(keys: readonly string[], task: () => Promise<Result>): Promise<Result> {
    let finish!: () => void;
    const finished = new Promise<void>((resolve) => (finish = resolve));
    // Queueing for every key in one step means that overlapping batches cannot deadlock.
    const earlier = new Set(keys.map((key) => this.#last.get(key)));
    for (const key of keys) this.#last.set(key, finished);
    try {
      for (const other of earlier) if (other) await other;
      return await task();
    } finally {
      for (const key of keys) if (this.#last.get(key) === finished) this.#last.delete(key);
      finish();
    }
  }
}
