/** The part of `AsyncLocalStorage` that is used here. */
interface ContextStorage<Frame> {
  getStore(): Frame | undefined;
  run<Result>(frame: Frame | undefined, work: () => Result): Result;
  disable(): void;
}

interface Host {
  process?: { getBuiltinModule?(name: string): { AsyncLocalStorage?: new () => unknown } | undefined };
}

// Asked for at run time, because an import would break bundles for browsers and Workers.
function createStorage<Frame>(): ContextStorage<Frame> | undefined {
  const Storage = (globalThis as Host).process?.getBuiltinModule?.("node:async_hooks")?.AsyncLocalStorage;
  return Storage && (new Storage() as ContextStorage<Frame>);
}

/**
 * Tells which of the user's functions is calling the store. That is always known until the function's
 * first `await`, and after it where the runtime has `AsyncLocalStorage`.
 */
export class Trace<Frame> {
  readonly #storage = createStorage<Frame>();
  #synchronous: Frame | undefined;
  #followed = 0;

  get canFollow(): boolean {
    return this.#storage !== undefined;
  }

  /** Whether the current frame's function has yet to reach an `await`. */
  get isSynchronous(): boolean {
    return this.#synchronous !== undefined;
  }

  get current(): Frame | undefined {
    return this.#synchronous ?? (this.#followed ? this.#storage?.getStore() : undefined);
  }

  /** Calls `work` with `frame` as the current one. */
  run<Result>(frame: Frame | undefined, work: () => Result): Result {
    const outer = this.#synchronous;
    this.#synchronous = frame;
    try {
      return this.#followed && this.#storage ? this.#storage.run(frame, work) : work();
    } finally {
      this.#synchronous = outer;
    }
  }

  /** Makes frames last past an `await`, until the matching `unfollow`. */
  follow(): void {
    this.#followed++;
  }

  unfollow(): void {
    if (--this.#followed) return;
    try {
      // Before Node 24, a storage that is in use slows every promise in the process.
      this.#storage?.disable();
    } catch {
      // Workers have the class without this method.
    }
  }
}
