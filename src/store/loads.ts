/** One `getOrSet` under way, which every caller for its key shares. */
export interface Load<Result> {
  /** A write came after it began, so what it loads must not be stored. */
  isOvertaken: boolean;
  /** Its own write, which a later one must let land first. */
  storing?: Promise<unknown>;
  /** The callers that have not aborted. With none left it may be stuck, so nobody joins it. */
  callers: number;
  result: Promise<Result>;
}

/** Lets callers share a load, and lets a `set` or `delete` win over one. */
export class Loads<Result> {
  readonly #byKey = new Map<string, Load<Result>[]>();
  readonly #writes = new Set<readonly string[]>();

  /** The load to wait for. `run` starts one if there is none. */
  join(key: string, run: (load: Load<Result>) => Promise<Result>): Load<Result> {
    const loads = this.#byKey.get(key) ?? [];
    const load =
      loads.find(({ isOvertaken, callers }) => !isOvertaken && callers > 0) ?? this.#start(key, run);
    load.callers++;
    return load;
  }

  /** Runs `write` for the load, unless another write has come or is on its way. */
  async store(key: string, load: Load<Result>, write: () => Promise<void>): Promise<boolean> {
    if (load.isOvertaken) return false;
    for (const keys of this.#writes) if (keys.includes(key)) return false;
    // An abandoned load that ends later holds older data.
    for (const other of this.#byKey.get(key)!) if (other !== load && !other.callers) other.isOvertaken = true;
    load.storing = write();
    await load.storing;
    return true;
  }

  /** Gives a promise where the write has to wait. Every call needs its `endWrite`. */
  beginWrite(keys: readonly string[]): Promise<unknown> | undefined {
    this.#writes.add(keys);
    return this.#overtake(keys);
  }

  endWrite(keys: readonly string[]): void {
    this.#writes.delete(keys);
    // A load that began meanwhile may have looked before the write landed.
    void this.#overtake(keys);
  }

  overtakeWhere(isCleared: (key: string) => boolean): Promise<unknown> | undefined {
    return this.#overtake([...this.#byKey.keys()].filter(isCleared));
  }

  #start(key: string, run: (load: Load<Result>) => Promise<Result>): Load<Result> {
    const load = { isOvertaken: false, callers: 0 } as Load<Result>;
    this.#byKey.set(key, [...(this.#byKey.get(key) ?? []), load]);
    load.result = run(load).finally(() => {
      const rest = this.#byKey.get(key)!.filter((other) => other !== load);
      if (rest.length) this.#byKey.set(key, rest);
      else this.#byKey.delete(key);
    });
    return load;
  }

  #overtake(keys: readonly string[]): Promise<unknown> | undefined {
    if (!this.#byKey.size) return undefined;
    const loads = keys.flatMap((key) => this.#byKey.get(key) ?? []);
    for (const load of loads) load.isOvertaken = true;
    const storing = loads.flatMap((load) => load.storing ?? []);
    return storing.length ? Promise.allSettled(storing) : undefined;
  }
}
