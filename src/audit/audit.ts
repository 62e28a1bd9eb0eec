import { createMatcher, type Layout } from "../core/internal.js";
import { findingsOf } from "./findings.js";
import { type AuditReport, type DeclaredSchema, sumOf } from "./report.js";
import { maskIds } from "./segments.js";
import { ShapeCounter } from "./shapes.js";
import { type KeyFacts, Tally } from "./tally.js";
import { wordingFor } from "./wording.js";

export interface AuditedSchema extends DeclaredSchema {
  layout: Layout;
}

export interface AuditOptions {
  /** A key loses the longest of these that it starts with. If there are any, other keys are left out. */
  prefixes?: readonly string[];
  /** Whether to mask the shapes that are whole keys. */
  hidesKeys?: boolean;
}

/** Counts keys by the schema that builds them, and the rest by shape. */
export class Audit {
  total = 0;
  /** The keys that had none of the prefixes. */
  leftOut = 0;
  readonly #schemas: readonly AuditedSchema[];
  readonly #tallies: Tally[];
  readonly #match: ReturnType<typeof createMatcher>;
  readonly #shapes: ShapeCounter;
  readonly #prefixes: string[];

  constructor(schemas: readonly AuditedSchema[], { prefixes = [], hidesKeys }: AuditOptions = {}) {
    this.#schemas = schemas;
    this.#tallies = schemas.map(() => new Tally());
    this.#match = createMatcher(schemas.map(({ layout }) => layout));
    this.#shapes = new ShapeCounter(hidesKeys);
    this.#prefixes = prefixes.length ? prefixes.toSorted((a, b) => b.length - a.length) : [""];
  }

  /** What every audited key starts with, so that a server need list no other. */
  get commonPrefix(): string {
    const characters = [...this.#prefixes[0]!];
    while (!this.#prefixes.every((prefix) => prefix.startsWith(characters.join("")))) characters.pop();
    return characters.join("");
  }

  covers(stored: string): boolean {
    return this.#withoutPrefix(stored) !== undefined;
  }

  /** The same for keys that are counted together. */
  groupOf(stored: string): number | string {
    const key = this.#withoutPrefix(stored) ?? stored;
    return this.#match(key)?.index ?? maskIds(key);
  }

  add(stored: string, facts?: KeyFacts): void {
    const key = this.#withoutPrefix(stored);
    if (key === undefined) return void this.leftOut++;
    this.total++;
    const found = this.#match(key);
    if (found) this.#tallies[found.index]!.add(facts, this.#schemas[found.index]!.ttlMs);
    else this.#shapes.add(key, facts);
  }

  /** `quality` says how good the facts were, where keys came with any. */
  finish(quality?: { isEstimate: boolean; hasMemory: boolean }): AuditReport {
    const rowOf = (tally: Tally) => ({ count: tally.count, figures: quality && tally.figures(quality) });
    const shapes = this.#shapes.finish();
    const schemas = this.#schemas.map((schema, index) => ({ ...schema, ...rowOf(this.#tallies[index]!) }));
    return {
      total: this.total,
      schemas,
      unmatched: shapes.map(({ shape, tally }) => ({ shape, ...rowOf(tally) })),
      inspection: quality && {
        ...quality,
        inspected: sumOf(
          [...this.#tallies, ...shapes.map(({ tally }) => tally)],
          ({ inspected }) => inspected,
        ),
        findings: schemas.flatMap((schema) => [...findingsOf(schema, wordingFor(quality))]),
      },
    };
  }

  #withoutPrefix(stored: string): string | undefined {
    for (const prefix of this.#prefixes) if (stored.startsWith(prefix)) return stored.slice(prefix.length);
    return undefined;
  }
}
