import { abortableItems, onAbort, type Signal } from "../../support/abort.js";
import type { Backend, BackendOptions } from "./backend.js";
import { StoreError } from "./errors.js";

/** A longer delay overflows a timer, which then fires at once. */
export const MAX_DELAY_MS = 2 ** 31 - 1;

/** Named as the reason of `AbortSignal.timeout` is. */
export function timeoutError(subject: string, milliseconds: number): Error {
  return Object.assign(new Error(`${subject} timed out after ${milliseconds} ms`), { name: "TimeoutError" });
}

const timeouts = new WeakSet<object>();

/** Whether `withTimeout` gave up on a call. */
export function isBackendTimeout(error: unknown): boolean {
  return timeouts.has(error as object);
}

/** A signal that aborts when the caller's does, or when the clock has run for too long. */
class Deadline {
  readonly #controller = new AbortController();
  readonly signal = this.#controller.signal;
  readonly #timeoutMs: number;
  readonly #stopListening: (() => void) | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #reject: ((reason: unknown) => void) | undefined;

  constructor(timeoutMs: number, outer: Signal) {
    outer?.throwIfAborted();
    this.#timeoutMs = timeoutMs;
    this.#stopListening = outer && onAbort(outer, (reason) => this.#abort(reason));
  }

  /** Runs the clock while `step` is under way. */
  time<Result>(step: () => Result | Promise<Result>): Promise<Result> {
    return new Promise<Result>((resolve, reject) => {
      this.#reject = reject;
      this.#restart();
      Promise.resolve(step()).then(resolve, reject);
    }).finally(() => {
      this.#reject = undefined;
      clearTimeout(this.#timer);
    });
  }

  /**
   * A listing or a sweep may need any number of requests for one step, as a SCAN for a rare prefix does.
   * Backends check their signal before each request, so a check shows that the last one was answered.
   */
  restartOnEachCheck(): void {
    const check = this.signal.throwIfAborted.bind(this.signal);
    this.signal.throwIfAborted = () => {
      check();
      if (this.#reject) this.#restart();
    };
  }

  end(): void {
    this.#stopListening?.();
  }

  #restart(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#expire(), Math.min(this.#timeoutMs, MAX_DELAY_MS));
  }

  #expire(): void {
    const cause = timeoutError("the backend", this.#timeoutMs);
    const error = new StoreError("backend_failed", cause.message, { cause });
    timeouts.add(error);
    this.#abort(error);
  }

  #abort(reason: unknown): void {
    this.#reject?.(reason);
    this.#controller.abort(reason);
  }
}

/**
 * The same backend, whose calls reject after `timeoutMs`. Their signal aborts then, so that they can stop.
 * `onLateWrite` is told when a write that was given up on has ended after all.
 */
export function withTimeout(
  backend: Backend,
  timeoutMs: number,
  onLateWrite?: (keys: readonly string[]) => void,
): Backend {
  async function bounded<Options extends BackendOptions, Result>(
    options: Options | undefined,
    call: (options: Options) => Promise<Result>,
    isLong = false,
  ): Promise<Result> {
    const deadline = new Deadline(timeoutMs, options?.signal);
    if (isLong) deadline.restartOnEachCheck();
    try {
      return await deadline.time(() => call({ ...options, signal: deadline.signal } as Options));
    } finally {
      deadline.end();
    }
  }

  function write<Options extends BackendOptions>(
    keys: () => readonly string[],
    options: Options | undefined,
    call: (options: Options) => Promise<void>,
  ): Promise<void> {
    if (!onLateWrite) return bounded(options, call);
    return bounded(options, async (own) => {
      try {
        await call(own);
      } finally {
        if (own.signal?.aborted) onLateWrite(keys());
      }
    });
  }

  async function* list(prefix: string, options?: BackendOptions): AsyncGenerator<string> {
    const deadline = new Deadline(timeoutMs, options?.signal);
    const { signal } = deadline;
    deadline.restartOnEachCheck();
    const keys = abortableItems(backend.list!(prefix, { ...options, signal }), signal);
    try {
      // The clock stands still while the caller works on a key.
      for (;;) {
        const step = await deadline.time(() => keys.next());
        if (step.done) return;
        yield step.value;
      }
    } finally {
      await deadline.time(() => keys.return(undefined)).finally(() => deadline.end());
    }
  }

  const limited: Backend = {
    get: (key, options) => bounded(options, (own) => backend.get(key, own)),
    set: (key, value, options) =>
      write(
        () => [key],
        options,
        (own) => backend.set(key, value, own),
      ),
    delete: (key, options) =>
      write(
        () => [key],
        options,
        (own) => backend.delete(key, own),
      ),
  };
  if (backend.list) limited.list = list;
  if (backend.getMany)
    limited.getMany = (keys, options) => bounded(options, (own) => backend.getMany!(keys, own));
  if (backend.setMany)
    limited.setMany = (entries, options) =>
      write(
        () => entries.map(([key]) => key),
        options,
        (own) => backend.setMany!(entries, own),
      );
  if (backend.deleteMany)
    limited.deleteMany = (keys, options) =>
      write(
        () => keys,
        options,
        (own) => backend.deleteMany!(keys, own),
      );
  if (backend.ttl) limited.ttl = (key, options) => bounded(options, (own) => backend.ttl!(key, own));
  if (backend.sweep) limited.sweep = (options) => bounded(options, (own) => backend.sweep!(own), true);
  if (backend.health) limited.health = (options) => bounded(options, (own) => backend.health!(own));
  if (backend.close) limited.close = () => bounded(undefined, () => backend.close!());
  return limited;
}
