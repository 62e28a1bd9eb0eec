/** The calls that began between two calls of `settle`. */
class Group {
  size = 0;
  onEmpty: (() => void) | undefined;

  readonly leave = (): void => {
    if (!--this.size) this.onEmpty?.();
  };
}

/** Counts the calls under way, so that `close` can wait for them. */
export class Pending {
  #group = new Group();

  get isIdle(): boolean {
    return this.#group.size === 0;
  }

  track<Result>(work: Promise<Result>): Promise<Result> {
    const group = this.#group;
    group.size++;
    return work.then(
      (result) => {
        group.leave();
        return result;
      },
      (error: unknown) => {
        group.leave();
        throw error;
      },
    );
  }

  /** Resolves once the calls that are under way now have ended. Later ones are left to the next `settle`. */
  async settle(): Promise<void> {
    const group = this.#group;
    this.#group = new Group();
    if (group.size) await new Promise<void>((resolve) => (group.onEmpty = resolve));
  }
}
