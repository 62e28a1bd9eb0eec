import { joinLoneKeys, maskCrowdedSegments, type SplitShape } from "./generalize.js";
import { maskIds, splitSegments, WILDCARD } from "./segments.js";

export interface ShapeCount {
  shape: string;
  count: number;
}

export const MAX_SHAPES = 1000;
const MAX_PENDING_SHAPES = 5000;

/** Counts keys by shape in bounded memory. Each key is counted once, under a shape that it fits. */
export class ShapeCounter {
  #counts = new Map<string, number>();

  add(key: string): void {
    const shape = maskIds(key);
    // A new shape is copied, because a slice would keep its whole chunk of the dump in memory.
    this.#increase(this.#counts.has(shape) ? shape : Buffer.from(shape).toString(), 1);
    if (this.#counts.size > MAX_PENDING_SHAPES) this.#compact();
  }

  /** The most frequent first. */
  finish(): ShapeCount[] {
    this.#compact();
    this.#generalize(joinLoneKeys);
    return this.#sorted();
  }

  #increase(shape: string, count: number): void {
    this.#counts.set(shape, (this.#counts.get(shape) ?? 0) + count);
  }

  #sorted(): ShapeCount[] {
    return Array.from(this.#counts, ([shape, count]) => ({ shape, count })).sort(
      (a, b) => b.count - a.count || (a.shape < b.shape ? -1 : 1),
    );
  }

  #generalize(step: (shapes: SplitShape[]) => void): void {
    const shapes = Array.from(this.#counts, ([shape, count]) => ({ parts: splitSegments(shape), count }));
    step(shapes);
    this.#counts.clear();
    for (const { parts, count } of shapes) this.#increase(parts.join(""), count);
  }

  #compact(): void {
    this.#generalize(maskCrowdedSegments);
    if (this.#counts.size <= MAX_SHAPES) return;
    const specific = this.#sorted().filter(({ shape }) => shape !== WILDCARD);
    for (const { shape, count } of specific.slice(MAX_SHAPES - 1)) {
      this.#counts.delete(shape);
      this.#increase(WILDCARD, count);
    }
  }
}
