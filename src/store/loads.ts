// Which loads are under way, who waits for them, and which of them may still store their value.
import { onAbort, type Signal } from "../support/abort.js";
import { StoreError } from "./contract/errors.js";
import { timeoutError } from "./contract/timeout.js";
import { Trace } from "./trace.js";

/** How a load ended. */
export interface Outcome {
  /** `undefined` where the loader gave that. */
  readonly bytes: Uint8Array | undefined;
  readonly source: "backend" | "loader" | "loader, stored";
  /** The starter's value, where the bytes had to be decoded to know that they are good. */
  readonly decoded?: unknown;
}

/** The loads of one key are numbered, so that nothing has to hold on to one that never ends. */
interface KeyState {
  joinable: Load | undefined;
  running: number;
  started: number;
  overtakenUpTo: number;
}

interface Waiter {
  readonly onLoaded: () => void;
  readonly onFailed: (error: unknown) => void;
}

/** The search for one key's value, first in the backend and then from a loader. Its callers share it. */
export interface Load {
  readonly key: string;
  readonly flight: Flight;
  readonly state: KeyState;
  readonly serial: number;
  /** Not the reactions of a promise, from which a caller that gives up could never be removed. */
  readonly waiters: Set<Waiter>;
  /** A second caller has joined it. */
  isShared: boolean;
  isOver: boolean;
  outcome: Outcome | undefined;
}

/** The loads that one call started. They share one read and one call of its loader. */
export interface Flight {
  readonly loads: Load[];
  /** Aborts once every caller has given up. There is none if the starter cannot. */
  readonly controller: AbortController | undefined;
  /** The loads that its loader has asked for, while it runs. */
  awaited: Set<Load> | undefined;
}

// A loader may start a call and not wait for it, as in a prefetch. That looks like a wait until the loader ends.
const SELF_WAIT_GRACE_MS = 500;

// Shared by all stores, since a loader may wait for itself by way of another.
const trace = /* @__PURE__ */ new Trace<Flight>();

/** Calls a flight's loader, and gives up on it after `timeoutMs`. */
export async function callLoader<Result>(
  flight: Flight,
  loader: () => Result | PromiseLike<Result>,
  timeoutMs: number | undefined,
): Promise<Result> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  flight.awaited = new Set();
  trace.follow();
  try {
    return await new Promise<Result>((resolve, reject) => {
      if (timeoutMs) timer = setTimeout(() => reject(timeoutError("the loader", timeoutMs)), timeoutMs);
      Promise.resolve(trace.run(flight, loader)).then(resolve, reject);
    });
  } finally {
    clearTimeout(timer);
    flight.awaited = undefined;
    trace.unfollow();
  }
}

/** Runs work that a loader may have caused, but does not wait for. */
export function outsideLoader<Result>(work: () => Result): Result {
  return trace.run(undefined, work);
}

/** Whether any of the loads cannot end before the loader of `flight` has. */
function needsFlight(loads: readonly Load[], flight: Flight): boolean {
  const reached = new Set(loads);
  for (const load of reached) {
    if (load.isOver) continue;
    if (load.flight === flight) return true;
    for (const next of load.flight.awaited ?? []) reached.add(next);
  }
  return false;
}

/** Notes that the running loader, if any, has asked for the loads, and tells `onStuck` if they need that loader. */
function watchForSelfWait(
  loads: readonly Load[],
  onStuck: (error: StoreError) => void,
): ReturnType<typeof setTimeout> | undefined {
  const caller = trace.current;
  if (!caller?.awaited) return undefined;
  for (const load of loads) caller.awaited.add(load);
  if (!needsFlight(loads, caller)) return undefined;
  // Made here, so that its stack shows the call.
  const error = new StoreError(
    "invalid_value",
    "a loader asked for its own key, itself or through another loader, and would wait for itself for ever",
  );
  return setTimeout(() => {
    if (caller.awaited && needsFlight(loads, caller)) onStuck(error);
  }, SELF_WAIT_GRACE_MS);
}

function closeToJoiners(load: Load): void {
  if (load.state.joinable === load) load.state.joinable = undefined;
}

/** Lets callers share a load, and lets a write win over one. */
export class Loads {
  readonly #byKey = new Map<string, KeyState>();

  /** A load for each of the distinct keys. Those that had none to join are the new flight's to carry out. */
  join(keys: readonly string[], signal: Signal, mayShare: boolean): { loads: Load[]; flight: Flight } {
    const shared = keys.map((key) => (mayShare ? this.#byKey.get(key)?.joinable : undefined));
    for (const load of shared) if (load) load.isShared = true;
    const controller = signal && shared.includes(undefined) ? new AbortController() : undefined;
    const flight: Flight = { loads: [], controller, awaited: undefined };
    const loads = keys.map((key, index) => shared[index] ?? this.#start(key, flight));
    return { loads, flight };
  }

  /** Waits for what `join` gave. `timeoutMs` limits the wait for the loads that others started. */
  wait(loads: readonly Load[], own: Flight, signal: Signal, timeoutMs: number | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      let left = loads.length;
      const stopWatching = (): void => {
        stopListening?.();
        clearTimeout(timer);
        clearTimeout(selfWaitTimer);
      };
      const giveUp = (reason: unknown): void => {
        stopWatching();
        for (const load of loads) load.waiters.delete(waiter);
        // A load that has outlasted its starter may be stuck.
        own.loads.forEach(closeToJoiners);
        for (const flight of new Set(loads.map((load) => load.flight))) {
          if (flight.loads.every(({ isOver, waiters }) => isOver || !waiters.size))
            flight.controller?.abort();
        }
        // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- an abort's reason can be anything
        reject(reason);
      };
      const onTimeout = (): void => {
        const late = loads.filter((load) => load.flight !== own && !load.isOver);
        late.forEach(closeToJoiners);
        if (late.length) giveUp(timeoutError("the loader", timeoutMs!));
      };
      const onLoaded = (): void => {
        if (--left) return;
        stopWatching();
        resolve();
      };
      const waiter = { onLoaded, onFailed: giveUp };
      for (const load of loads) load.waiters.add(waiter);
      const stopListening = signal && onAbort(signal, giveUp);
      const timer = timeoutMs && own.loads.length < left ? setTimeout(onTimeout, timeoutMs) : undefined;
      const selfWaitTimer = watchForSelfWait(loads, giveUp);
    });
  }

  /** Whether the load may store its value. If so, older loads of the key no longer may. */
  claimWrite({ state, serial }: Load): boolean {
    if (serial <= state.overtakenUpTo) return false;
    state.overtakenUpTo = serial;
    return true;
  }

  finish(load: Load, outcome: Outcome): void {
    load.outcome = outcome;
    this.#end(load);
    for (const waiter of load.waiters) waiter.onLoaded();
  }

  /** Fails those of a flight's loads that are not over. */
  fail({ loads }: Flight, error: unknown): void {
    const failed = loads.filter((load) => !load.isOver);
    for (const load of failed) this.#end(load);
    const waiters = new Set(failed.flatMap((load) => [...load.waiters]));
    for (const waiter of waiters) waiter.onFailed(error);
  }

  /** Keeps the loads that are under way from storing these keys, and later callers from joining them. */
  overtake(keys: readonly string[]): void {
    if (!this.#byKey.size) return;
    for (const key of keys) {
      const state = this.#byKey.get(key);
      if (!state) continue;
      state.overtakenUpTo = state.started;
      state.joinable = undefined;
    }
  }

  overtakeWhere(isCleared: (key: string) => boolean): void {
    this.overtake([...this.#byKey.keys()].filter(isCleared));
  }

  #start(key: string, flight: Flight): Load {
    let state = this.#byKey.get(key);
    if (!state)
      this.#byKey.set(key, (state = { joinable: undefined, running: 0, started: 0, overtakenUpTo: 0 }));
    state.running++;
    const serial = ++state.started;
    const load: Load = {
      key,
      flight,
      state,
      serial,
      waiters: new Set(),
      isShared: false,
      isOver: false,
      outcome: undefined,
    };
    flight.loads.push(load);
    return (state.joinable = load);
  }

  #end(load: Load): void {
    load.isOver = true;
    closeToJoiners(load);
    if (!--load.state.running) this.#byKey.delete(load.key);
  }
}
