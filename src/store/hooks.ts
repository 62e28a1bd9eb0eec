import type { Call } from "./call.js";
import {
  type EventType,
  expectFunction,
  type HookErrorHandler,
  type HookEvent,
  type HookOptions,
  type HookSettings,
  hookSettings,
} from "./hook-options.js";
import { isThenable } from "./value-codec.js";

interface Hook extends HookSettings {
  readonly run: (event: HookEvent) => unknown;
}

type KeyWithBytes = readonly [key: string, bytes?: Uint8Array | undefined];

/** Node's timers can be told whether to keep the process alive. In other runtimes a timer is a number. */
type Timer = ReturnType<typeof setTimeout> & Partial<{ ref(): void; unref(): void }>;

// A hook that triggers itself would never let the event loop turn. One that calls the store at once is
// seen by its depth; one that calls it after an `await` only by how many runs are waiting on each other.
const MAX_DEPTH = 16;
const MAX_RUNNING = 100_000;

export class Hooks {
  /** How many hooks led to the code that is running now. */
  depth = 0;
  #hooks: readonly Hook[] = [];
  readonly #running = new Map<Promise<void>, Timer>();
  readonly #onError: HookErrorHandler | undefined;

  constructor(onError: HookErrorHandler | undefined) {
    this.#onError = onError;
  }

  get isEmpty(): boolean {
    return this.#hooks.length === 0;
  }

  get isIdle(): boolean {
    return this.#running.size === 0;
  }

  add(run: Hook["run"], options: HookOptions | undefined): () => void {
    expectFunction("a hook", run);
    const hook = { ...hookSettings(options), run };
    this.#hooks = [...this.#hooks, hook];
    return () => {
      this.#hooks = this.#hooks.filter((other) => other !== hook);
    };
  }

  /** Starts the hooks in the order they were added, and waits for those that ask for it. It never rejects. */
  async emit(type: EventType, entries: readonly KeyWithBytes[], { fingerprint, depth }: Call): Promise<void> {
    const hooks = this.#hooks.filter((hook) => hook.events.includes(type));
    if (!hooks.length) return;
    const events = entries.map(([key, value]): HookEvent => ({
      type,
      key,
      ...(value && { value: new Uint8Array(value) }),
      ...(fingerprint && { fingerprint }),
    }));
    const waits = [];
    for (const hook of hooks) {
      const done = this.#start(hook, events, depth + 1);
      if (done && hook.isWaitedFor) waits.push(done);
    }
    await Promise.all(waits);
  }

  /** Resolves once the hooks that are running now have ended or been given up on. */
  async settle(): Promise<void> {
    for (const timer of this.#running.values()) timer.ref?.();
    await Promise.all(this.#running.keys());
  }

  #start(hook: Hook, events: readonly HookEvent[], depth: number): Promise<void> | undefined {
    const pending = new Map<HookEvent, Promise<unknown>>();
    const outerDepth = this.depth;
    this.depth = depth;
    for (const event of events) {
      try {
        if (!hook.accepts(event.key)) continue;
        if (depth > MAX_DEPTH || this.#running.size >= MAX_RUNNING) {
          throw new Error(
            "the hook was skipped, as it seems to trigger itself without end: give it a filter",
          );
        }
        const result = hook.run(event);
        if (isThenable(result)) pending.set(event, result);
      } catch (error) {
        this.#report(hook, error, event);
      }
    }
    this.depth = outerDepth;
    return pending.size ? this.#watch(hook, pending) : undefined;
  }

  #watch(hook: Hook, pending: Map<HookEvent, Promise<unknown>>): Promise<void> {
    let resolve: () => void;
    const done = new Promise<void>((settle) => (resolve = settle));
    const finish = (): void => {
      clearTimeout(timer);
      this.#running.delete(done);
      resolve();
    };
    const timer: Timer = setTimeout(() => {
      const error = new Error(`the hook timed out after ${hook.timeoutMs} ms`);
      for (const event of pending.keys()) this.#report(hook, error, event);
      finish();
    }, hook.timeoutMs);
    if (!hook.isWaitedFor) timer.unref?.();
    this.#running.set(done, timer);

    for (const [event, result] of pending) {
      void Promise.resolve(result)
        .catch((error: unknown) => this.#report(hook, error, event))
        .then(() => {
          pending.delete(event);
          if (!pending.size) finish();
        });
    }
    return done;
  }

  #report(hook: Hook, error: unknown, event: HookEvent): void {
    const log = (failure: unknown): void => console.error(`keyschema: a ${event.type} hook failed:`, failure);
    const handler = hook.onError ?? this.#onError ?? log;
    // The handler may fail too, at once or later.
    new Promise((resolve) => resolve(handler(error, event))).catch(log);
  }
}
