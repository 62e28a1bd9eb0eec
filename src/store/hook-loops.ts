// Tells a hook that triggers itself without end from one that is only busy.

/** One call of a hook, on the events of one operation. */
export interface HookRun {
  readonly guard: LoopGuard;
  /** The run that made the operation, if a hook made it. */
  readonly parent: HookRun | undefined;
  readonly depth: number;
  /** As `depth`, but counted from the last hook that awaited something before it called the store. */
  readonly immediateDepth: number;
  readonly cascade: Cascade;
  /** The key of its event, if it has only one. */
  readonly key: string | undefined;
  isOver: boolean;
}

/** All the runs that one operation from outside led to. */
interface Cascade {
  deepRuns: number;
  /** The deep runs that were led to by a run on the same key. */
  returns: number;
  stopped?: Set<LoopGuard>;
}

/** A call that a hook made. It is immediate if the hook had yet to await anything. */
interface HookOrigin {
  readonly run: HookRun;
  readonly isImmediate: boolean;
}

/** What made an operation: a hook, something else, or, where the runtime cannot tell, either. */
export type Origin = HookOrigin | undefined | "unknown";

/** A loop is reported when it is caught. What is left of it is skipped in silence. */
type Verdict = "run" | "report" | "skip";

const MAX_IMMEDIATE_DEPTH = 16;
// A hook that looks something up first may be following data, such as a chain of dependent keys.
const MAX_DEPTH = 1000;
// A loop that branches would take too long to get that deep, so deep runs are counted too.
export const DEEP = 4;
const MAX_RETURNS = 500;
const MAX_DEEP_RUNS = 50_000;
const WINDOW_MS = 5000;
// Where origins are unknown, a loop shows only in how many runs are waiting for each other.
const MAX_RUNNING = 100_000;

const NO_HOOK = { run: undefined, isImmediate: false };

/** Watches one hook. */
export class LoopGuard {
  readonly #isWaitedFor: boolean;
  #running = 0;
  #isCaught = false;
  #window = { start: 0, deepRuns: 0 };

  constructor(isWaitedFor: boolean) {
    this.#isWaitedFor = isWaitedFor;
  }

  begin(origin: Origin, key: string | undefined): HookRun {
    const { run: parent, isImmediate } = typeof origin === "object" ? origin : NO_HOOK;
    const depth = (parent?.depth ?? 0) + 1;
    const immediateDepth = parent && isImmediate ? parent.immediateDepth + 1 : 1;
    const cascade = parent?.cascade ?? { deepRuns: 0, returns: 0 };
    this.#running++;
    return { guard: this, parent, depth, immediateDepth, cascade, key, isOver: false };
  }

  end(run: HookRun): void {
    run.isOver = true;
    if (!--this.#running) this.#isCaught = false;
  }

  /** Whether the hook may be given one more event in this run. */
  judge(run: HookRun, origin: Origin): Verdict {
    if (origin === "unknown") {
      if (this.#isCaught) return "skip";
      if (!this.#isWaitedFor || this.#running <= MAX_RUNNING) return "run";
    } else {
      if (!this.#wasLedTo(run, () => true)) return "run";
      if (run.cascade.stopped?.has(this)) return "skip";
      if (!this.#hasGoneTooFar(run)) return "run";
      (run.cascade.stopped ??= new Set()).add(this);
    }
    this.#isCaught = true;
    return "report";
  }

  /** Whether one of this hook's own runs that passes `test` led to `run`. */
  #wasLedTo({ parent }: HookRun, test: (earlier: HookRun) => boolean): boolean {
    for (let run = parent; run; run = run.parent) if (run.guard === this && test(run)) return true;
    return false;
  }

  #hasGoneTooFar(run: HookRun): boolean {
    const { depth, immediateDepth, cascade, key } = run;
    if (depth <= DEEP) return false;
    if (depth > MAX_DEPTH || immediateDepth > MAX_IMMEDIATE_DEPTH) return true;
    const isReturn = key !== undefined && this.#wasLedTo(run, (earlier) => earlier.key === key);
    if (isReturn && ++cascade.returns > MAX_RETURNS) return true;
    const now = Date.now();
    if (now - this.#window.start > WINDOW_MS) this.#window = { start: now, deepRuns: 0 };
    return Math.max(++cascade.deepRuns, ++this.#window.deepRuns) > MAX_DEEP_RUNS;
  }
}
