import { joinLoneKeys, maskCrowdedSegments, type SplitShape } from "./generalize.js";
import { maskIds, maskTokens, maskWholeKey, splitSegments, WILDCARD } from "./segments.js";
import { type KeyFacts, Tally } from "./tally.js";

export interface ShapeCount {
  shape: string;
  count: number;
  tally: Tally;
}

export const MAX_SHAPES = 1000;
const MAX_PENDING_SHAPES = 5000;

// Stands for a `*` that is part of a key, which would pass for a masked segment.
const LITERAL_STAR = "\u2217";

/** Counts keys by shape in bounded memory. Each key is counted once, under a shape that it fits. */
export class ShapeCounter {
  #tallies = new Map<string, Tally>();

  /** With `hidesKeys`, no shape is a whole key. */
  constructor(readonly hidesKeys = false) {}

  add(key: string, facts?: KeyFacts): void {
    const shape = maskIds(this.hidesKeys ? key.replaceAll(WILDCARD, LITERAL_STAR) : key);
    let tally = this.#tallies.get(shape);
    // A new shape is copied, because a slice would keep its whole chunk of the dump in memory.
    if (!tally) this.#tallies.set(Buffer.from(shape).toString(), (tally = new Tally()));
    tally.add(facts);
    if (this.#tallies.size > MAX_PENDING_SHAPES) this.#compact();
  }

  /** The most frequent first. */
  finish(): ShapeCount[] {
    this.#compact();
    this.#generalize(joinLoneKeys);
    if (this.hidesKeys) {
      for (const mask of [maskWholeKey, maskTokens])
        this.#generalize((shapes) => shapes.forEach(({ parts }) => mask(parts)));
    }
    return this.#sorted();
  }

  #merge(shape: string, tally: Tally): void {
    const existing = this.#tallies.get(shape);
    if (existing) existing.merge(tally);
    else this.#tallies.set(shape, tally);
  }

  #sorted(): ShapeCount[] {
    return Array.from(this.#tallies, ([shape, tally]) => ({ shape, count: tally.count, tally })).sort(
      (a, b) => b.count - a.count || (a.shape < b.shape ? -1 : 1),
    );
  }

  #generalize(step: (shapes: SplitShape[]) => void): void {
    const shapes = Array.from(this.#tallies, ([shape, tally]) => ({
      parts: splitSegments(shape),
      count: tally.count,
      tally,
    }));
    step(shapes);
    this.#tallies.clear();
    for (const { parts, tally } of shapes) this.#merge(parts.join(""), tally);
  }

  #compact(): void {
    this.#generalize(maskCrowdedSegments);
    if (this.#tallies.size <= MAX_SHAPES) return;
    const specific = this.#sorted().filter(({ shape }) => shape !== WILDCARD);
    for (const { shape, tally } of specific.slice(MAX_SHAPES - 1)) {
      this.#tallies.delete(shape);
      this.#merge(WILDCARD, tally);
    }
  }
}
