/** What Redis says of one key. */
export interface KeyFacts {
  type: string;
  /** What is left of it. `null` never expires. */
  ttlMs: number | null;
  /** `null` where the server will not say. */
  bytes: number | null;
}

/** What inspection found for the keys of one schema or shape. */
export interface Figures {
  /** `null` where the server will not say, or none of the keys was inspected. */
  bytes: number | null;
  bytesWithoutTtl: number;
  /** The most frequent first. */
  types: Record<string, number>;
  withoutTtl: number;
  overTtl: number;
}

/** Running totals for the keys of one schema or shape. */
export class Tally {
  count = 0;
  inspected = 0;
  #bytes = 0;
  #bytesWithoutTtl = 0;
  #withoutTtl = 0;
  #overTtl = 0;
  #types: Map<string, number> | undefined;

  add(facts: KeyFacts | undefined, declaredTtlMs: number | null = null): void {
    this.count++;
    if (!facts) return;
    this.inspected++;
    this.#bytes += facts.bytes ?? 0;
    this.#addType(facts.type, 1);
    if (facts.ttlMs === null) {
      this.#withoutTtl++;
      this.#bytesWithoutTtl += facts.bytes ?? 0;
    } else if (declaredTtlMs !== null && facts.ttlMs > declaredTtlMs) this.#overTtl++;
  }

  merge(other: Tally): void {
    this.count += other.count;
    this.inspected += other.inspected;
    this.#bytes += other.#bytes;
    this.#bytesWithoutTtl += other.#bytesWithoutTtl;
    this.#withoutTtl += other.#withoutTtl;
    this.#overTtl += other.#overTtl;
    for (const [type, count] of other.#types ?? []) this.#addType(type, count);
  }

  /** An estimate takes the inspected keys to stand for all that were counted. */
  figures({ isEstimate, hasMemory }: { isEstimate: boolean; hasMemory: boolean }): Figures {
    const factor = isEstimate && this.inspected ? this.count / this.inspected : 1;
    const scaled = (figure: number): number => Math.round(figure * factor);
    const types = [...(this.#types ?? [])].sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1));
    return {
      bytes: hasMemory && (this.inspected || !this.count) ? scaled(this.#bytes) : null,
      bytesWithoutTtl: scaled(this.#bytesWithoutTtl),
      types: Object.fromEntries(types.map(([type, count]) => [type, scaled(count)])),
      withoutTtl: scaled(this.#withoutTtl),
      overTtl: scaled(this.#overTtl),
    };
  }

  #addType(type: string, count: number): void {
    this.#types ??= new Map();
    this.#types.set(type, (this.#types.get(type) ?? 0) + count);
  }
}
