import type { Call } from "./call.js";
import { timeoutError } from "./contract/timeout.js";
import { DEEP, type HookRun, LoopGuard, type Origin } from "./hook-loops.js";
import {
  type EventType,
  expectFunction,
  type HookErrorHandler,
  type HookEvent,
  type HookFunction,
  type HookOptions,
  type HookSettings,
  hookSettings,
} from "./hook-options.js";
import { outsideLoader } from "./loads.js";
import { Trace } from "./trace.js";
import { isThenable } from "./value-codec.js";

interface Hook extends HookSettings {
  readonly run: HookFunction;
  readonly guard: LoopGuard;
  /** It has returned a promise, so it may call the store after an `await`. */
  isAsynchronous: boolean;
}

export type KeyWithBytes = readonly [key: string, bytes?: Uint8Array | undefined];

/** Node's timers can be told whether to keep the process alive. In other runtimes a timer is a number. */
type Timer = ReturnType<typeof setTimeout> & Partial<{ ref(): void; unref(): void }>;

/** An event that a hook was given, with the controller of its signal. */
interface Delivery {
  readonly event: Parameters<HookFunction>[0];
  readonly controller: () => AbortController;
}

// Shared by all stores, since a loop may pass through several.
const trace = /* @__PURE__ */ new Trace<HookRun>();

// Among runs that may be part of a loop, the event loop gets a turn this often, so that timers still fire.
const RUNS_BETWEEN_PAUSES = 5000;

/** Each hook gets its own event and its own bytes, so that none can change another's. */
function eventOf(type: EventType, [key, value]: KeyWithBytes, { fingerprint }: Call): HookEvent {
  const event: { -readonly [Name in keyof HookEvent]: HookEvent[Name] } = { type, key };
  if (value) event.value = new Uint8Array(value);
  if (fingerprint) event.fingerprint = fingerprint;
  return event;
}

/** The signal is made on demand, and is not enumerable, so that an event can be logged, cloned or sent. */
function deliveryOf(event: HookEvent): Delivery {
  let made: AbortController | undefined;
  const controller = (): AbortController => (made ??= new AbortController());
  Object.defineProperty(event, "signal", { get: () => controller().signal });
  return { event: event as Delivery["event"], controller };
}

export class Hooks {
  #hooks: readonly Hook[] = [];
  readonly #running = new Map<Promise<void>, Timer>();
  readonly #onError: HookErrorHandler | undefined;
  #suspectRuns = 0;
  #pause: Promise<void> | undefined;

  constructor(onError: HookErrorHandler | undefined) {
    this.#onError = onError;
  }

  get isEmpty(): boolean {
    return this.#hooks.length === 0;
  }

  get isIdle(): boolean {
    return this.#running.size === 0;
  }

  /** The hook, if any, that led to the code that is running now. */
  get origin(): Origin {
    const run = trace.current;
    // What a hook leaves behind, such as a timer, is ordinary traffic.
    if (run && !run.isOver) return { run, isImmediate: trace.isSynchronous };
    return trace.canFollow || this.isIdle ? undefined : "unknown";
  }

  add(run: HookFunction, options: HookOptions | undefined): () => void {
    expectFunction("a hook", run);
    const settings = hookSettings(options);
    const hook = { ...settings, run, guard: new LoopGuard(settings.isWaitedFor), isAsynchronous: false };
    this.#hooks = [...this.#hooks, hook];
    return () => {
      this.#hooks = this.#hooks.filter((other) => other !== hook);
    };
  }

  /** Starts the hooks in the order they were added, and waits for those that ask for it. It never rejects. */
  async emit(type: EventType, entries: readonly KeyWithBytes[], call: Call): Promise<void> {
    const hooks = this.#hooks.filter((hook) => hook.events.includes(type));
    if (!hooks.length || !entries.length) return;
    if (this.#pause) await this.#pause;
    const waits = [];
    for (const hook of hooks) {
      const start = (): Promise<void> | undefined => this.#start(hook, type, entries, call);
      if (hook.isWaitedFor) waits.push(start());
      else void outsideLoader(start);
    }
    for (const done of waits) if (done) await done;
  }

  /** Tells the store's `onError` of a failure that the caller is spared. */
  reportFailure(error: unknown, type: EventType, entries: readonly KeyWithBytes[], call: Call): void {
    for (const entry of entries) {
      report(
        this.#onError,
        "the store failed, and the loader's value is used",
        error,
        eventOf(type, entry, call),
      );
    }
  }

  /** Resolves once the hooks that are running now have ended or been given up on. */
  async settle(): Promise<void> {
    for (const timer of this.#running.values()) timer.ref?.();
    await Promise.all(this.#running.keys());
  }

  #start(
    hook: Hook,
    type: EventType,
    entries: readonly KeyWithBytes[],
    call: Call,
  ): Promise<void> | undefined {
    const pending = new Map<Delivery, Promise<unknown>>();
    const run = hook.guard.begin(call.origin, entries.length === 1 ? entries[0]![0] : undefined);
    const isFollowed = hook.isAsynchronous;
    const end = (): void => {
      hook.guard.end(run);
      if (isFollowed) trace.unfollow();
    };
    if (isFollowed) trace.follow();
    for (const entry of entries) {
      let delivery: Delivery | undefined;
      try {
        if (!hook.accepts(entry[0])) continue;
        const verdict = hook.guard.judge(run, call.origin);
        if (verdict === "skip") continue;
        if (verdict === "report") {
          throw new Error(
            "the hook was skipped, as it seems to trigger itself without end: give it a filter",
          );
        }
        const { event } = (delivery = deliveryOf(eventOf(type, entry, call)));
        const result = trace.run(run, () => hook.run(event));
        if (isThenable(result)) pending.set(delivery, result);
      } catch (error) {
        trace.run(run, () => this.#report(hook, error, delivery?.event ?? eventOf(type, entry, call)));
      }
    }
    if (run.depth > DEEP || (pending.size && !trace.canFollow)) this.#pauseNowAndThen();
    if (!pending.size) return void end();
    hook.isAsynchronous = true;
    return this.#watch(hook, pending, end);
  }

  #watch(hook: Hook, pending: Map<Delivery, Promise<unknown>>, onEnd: () => void): Promise<void> {
    let resolve: () => void;
    const done = new Promise<void>((settle) => (resolve = settle));
    const finish = (): void => {
      if (!this.#running.delete(done)) return;
      clearTimeout(timer);
      onEnd();
      resolve();
    };
    let timeout: Error | undefined;
    const timer: Timer = setTimeout(() => {
      timeout = timeoutError("the hook", hook.timeoutMs);
      for (const { event, controller } of pending.keys()) {
        this.#report(hook, timeout, event);
        controller().abort(timeout);
      }
      finish();
    }, hook.timeoutMs);
    if (!hook.isWaitedFor) timer.unref?.();
    this.#running.set(done, timer);

    for (const [delivery, result] of pending) {
      void Promise.resolve(result)
        .catch((error: unknown) => {
          // A hook that obeys its signal rejects with the timeout, which has been reported.
          const isEcho = timeout && (error === timeout || (error as Error | undefined)?.cause === timeout);
          if (!isEcho) this.#report(hook, error, delivery.event);
        })
        .then(() => {
          pending.delete(delivery);
          if (!pending.size) finish();
        });
    }
    return done;
  }

  #pauseNowAndThen(): void {
    if (++this.#suspectRuns % RUNS_BETWEEN_PAUSES) return;
    this.#pause ??= new Promise((resolve) => setTimeout(resolve)).then(() => (this.#pause = undefined));
  }

  #report(hook: Hook, error: unknown, event: HookEvent): void {
    report(hook.onError ?? this.#onError, `a ${event.type} hook failed`, error, event);
  }
}

function report(handler: HookErrorHandler | undefined, what: string, error: unknown, event: HookEvent): void {
  const log = (failure: unknown): void => console.error(`keyschema: ${what}:`, failure);
  // The handler may fail too, at once or later.
  new Promise((resolve) => resolve((handler ?? log)(error, event))).catch(log);
}
