import { onAbort, type Signal } from "./abort.js";

/** Turns that are `shared` may be held together, as reads may. */
type Mode = "shared" | "exclusive";

/** Who holds one key, and who waits for it. The waiting are a linked list, so that any can leave at once. */
interface Line {
  readonly key: string;
  holders: number;
  mode: Mode;
  first: Place | undefined;
  last: Place | undefined;
}

interface Place {
  readonly turn: Turn;
  readonly line: Line;
  isHeld: boolean;
  ahead: Place | undefined;
  behind: Place | undefined;
}

const admits = (line: Line, mode: Mode): boolean =>
  !line.holders || (line.mode === "shared" && mode === "shared");

function hold(place: Place, mode: Mode): void {
  place.isHeld = true;
  place.line.holders++;
  place.line.mode = mode;
}

function link(place: Place): void {
  const { line } = place;
  place.ahead = line.last;
  if (line.last) line.last.behind = place;
  else line.first = place;
  line.last = place;
}

function unlink(place: Place): void {
  const { line, ahead, behind } = place;
  if (ahead) ahead.behind = behind;
  else line.first = behind;
  if (behind) behind.ahead = ahead;
  else line.last = ahead;
  place.ahead = place.behind = undefined;
}

/** One task's place in the line of each of its keys. */
class Turn {
  readonly #lines: Map<string, Line>;
  readonly #mode: Mode;
  #places: Place[] = [];
  #keysAwaited = 0;
  #followsTimeout = false;
  #refusal: { readonly reason: unknown } | undefined;
  #wake: (() => void) | undefined;
  readonly #stopListening: (() => void) | undefined;

  // Joining every line in one step means that overlapping batches cannot deadlock.
  constructor(lines: Map<string, Line>, keys: readonly string[], mode: Mode, signal: Signal) {
    this.#lines = lines;
    this.#mode = mode;
    for (const key of keys) {
      let line = lines.get(key);
      if (!line) lines.set(key, (line = { key, holders: 0, mode, first: undefined, last: undefined }));
      const place = { turn: this, line, isHeld: false, ahead: undefined, behind: undefined };
      this.#places.push(place);
      if (!line.first && admits(line, mode)) hold(place, mode);
      else {
        link(place);
        this.#keysAwaited++;
      }
    }
    if (signal?.aborted) this.#refuse(signal.reason);
    else if (signal) this.#stopListening = onAbort(signal, (reason) => this.#refuse(reason));
  }

  /** Whether the task may go ahead without `wait`. */
  get isDue(): boolean {
    return !this.#keysAwaited && !this.#refusal;
  }

  /** Resolves when the task may go ahead, and rejects if it has lost its place. */
  async wait(): Promise<void> {
    if (this.#keysAwaited && !this.#refusal) await new Promise<void>((resolve) => (this.#wake = resolve));
    if (this.#refusal) throw this.#refusal.reason;
  }

  /** Lets the next tasks go ahead. It may be called more than once. */
  end(): void {
    this.#leave(false);
  }

  /**
   * Ends a turn whose task timed out. The second timeout in a row also fails all who wait behind it.
   * Otherwise a line would move by one task for each timeout, and grow for as long as an outage lasts.
   */
  timeOut(error: unknown): void {
    if (this.#followsTimeout) {
      for (const { line } of this.#places) while (line.last) line.last.turn.#refuse(error);
    }
    this.#leave(true);
  }

  #refuse(reason: unknown): void {
    this.#refusal = { reason };
    this.#leave(false);
    this.#wake?.();
  }

  #leave(hasTimedOut: boolean): void {
    this.#stopListening?.();
    const places = this.#places;
    this.#places = [];
    for (const place of places) {
      if (place.isHeld) place.line.holders--;
      else unlink(place);
    }
    for (const { line } of places) {
      while (line.first && admits(line, line.first.turn.#mode))
        line.first.turn.#admit(line.first, hasTimedOut);
      if (!line.holders) this.#lines.delete(line.key);
    }
  }

  #admit(place: Place, followsTimeout: boolean): void {
    unlink(place);
    hold(place, this.#mode);
    this.#followsTimeout ||= followsTimeout;
    if (!--this.#keysAwaited) this.#wake?.();
  }
}

/** Runs tasks that share a key one after another, and all others at once. */
export class KeyQueue {
  readonly #lines = new Map<string, Line>();

  isBusy(key: string): boolean {
    return this.#lines.has(key);
  }

  busyKeys(): string[] {
    return [...this.#lines.keys()];
  }

  /** Every turn needs its `end`, though an abort ends it too. The keys of an exclusive turn must differ. */
  take(keys: readonly string[], mode: Mode, signal?: Signal): Turn {
    return new Turn(this.#lines, keys, mode, signal);
  }

  async run<Result>(keys: readonly string[], task: () => Promise<Result>, signal?: Signal): Promise<Result> {
    const turn = this.take([...new Set(keys)], "exclusive", signal);
    try {
      if (!turn.isDue) await turn.wait();
      return await task();
    } finally {
      turn.end();
    }
  }
}
