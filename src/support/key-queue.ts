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

/** The lines of the busy keys. One is kept outside the map, so that calls made one at a time never hash a key. */
class Lines {
  #single: Line | undefined;
  readonly #others = new Map<string, Line>();

  get keys(): string[] {
    return [...(this.#single ? [this.#single.key] : []), ...this.#others.keys()];
  }

  find(key: string): Line | undefined {
    if (this.#single?.key === key) return this.#single;
    return this.#others.size ? this.#others.get(key) : undefined;
  }

  open(key: string, mode: Mode): Line {
    const line = { key, holders: 0, mode, first: undefined, last: undefined };
    if (this.#single) this.#others.set(key, line);
    else this.#single = line;
    return line;
  }

  close(line: Line): void {
    if (this.#single === line) this.#single = undefined;
    else this.#others.delete(line.key);
  }
}

const NO_PLACES: readonly Place[] = [];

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
  readonly #lines: Lines;
  readonly #mode: Mode;
  #places: readonly Place[];
  #keysAwaited = 0;
  #followsTimeout = false;
  #refusal: { readonly reason: unknown } | undefined;
  #wake: (() => void) | undefined;
  #stopListening: (() => void) | undefined;

  // Joining every line in one step means that overlapping batches cannot deadlock.
  constructor(lines: Lines, keys: readonly string[], mode: Mode, signal: Signal) {
    this.#lines = lines;
    this.#mode = mode;
    this.#places = keys.map((key) => this.#join(lines.find(key) ?? lines.open(key, mode)));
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

  /** From here on an abort does not end the turn. It throws if one already has. */
  keep(): void {
    if (this.#refusal) throw this.#refusal.reason;
    this.#stopListening?.();
    this.#stopListening = undefined;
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

  #join(line: Line): Place {
    const place = { turn: this, line, isHeld: false, ahead: undefined, behind: undefined };
    if (!line.first && admits(line, this.#mode)) hold(place, this.#mode);
    else {
      link(place);
      this.#keysAwaited++;
    }
    return place;
  }

  #refuse(reason: unknown): void {
    this.#refusal = { reason };
    this.#leave(false);
    this.#wake?.();
  }

  #leave(hasTimedOut: boolean): void {
    this.#stopListening?.();
    const places = this.#places;
    this.#places = NO_PLACES;
    for (const place of places) {
      if (place.isHeld) place.line.holders--;
      else unlink(place);
    }
    for (const { line } of places) {
      while (line.first && admits(line, line.first.turn.#mode))
        line.first.turn.#admit(line.first, hasTimedOut);
      if (!line.holders) this.#lines.close(line);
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
  readonly #lines = new Lines();

  isBusy(key: string): boolean {
    return this.#lines.find(key) !== undefined;
  }

  busyKeys(): string[] {
    return this.#lines.keys;
  }

  /** Every turn needs its `end`, though an abort ends it too. The keys of an exclusive turn must differ. */
  take(keys: readonly string[], mode: Mode, signal?: Signal): Turn {
    return new Turn(this.#lines, keys, mode, signal);
  }

  /** An abort lets the next tasks go ahead while this one is still running, unless it has called `keep`. */
  async run<Result>(
    keys: readonly string[],
    task: (turn: Pick<Turn, "keep">) => Promise<Result>,
    signal?: Signal,
  ): Promise<Result> {
    const turn = this.take([...new Set(keys)], "exclusive", signal);
    try {
      if (!turn.isDue) await turn.wait();
      return await task(turn);
    } finally {
      turn.end();
    }
  }
}
