import type { Figures } from "./tally.js";

/** What the source says of a schema. */
export interface DeclaredSchema {
  name: string;
  template: string;
  file: string;
  line: number;
  /** `null` is no TTL, or one that is not constant. */
  ttlMs: number | null;
  hasUnknownTtl: boolean;
  hasUnknownPrefix: boolean;
  /** From its declarations in `keyschema/redis`. */
  redisTypes: readonly string[];
}

export interface Row {
  count: number;
  /** Only after an inspection. */
  figures?: Figures | undefined;
}

export type SchemaRow = DeclaredSchema & Row;
export type ShapeRow = { shape: string } & Row;

export interface AuditFinding {
  rule: "without-ttl" | "wrong-type";
  name: string;
  file: string;
  line: number;
  /** How many keys are at fault. */
  count: number;
  message: string;
}

export interface Inspection {
  inspected: number;
  isEstimate: boolean;
  hasMemory: boolean;
  findings: AuditFinding[];
}

/** The counts of `schemas` and `unmatched` add up to `total`. */
export interface AuditReport {
  total: number;
  schemas: SchemaRow[];
  unmatched: ShapeRow[];
  inspection?: Inspection | undefined;
}

export function sumOf<Item>(
  items: readonly Item[],
  figureOf: (item: Item) => number | null | undefined,
): number {
  return items.reduce((sum, item) => sum + (figureOf(item) ?? 0), 0);
}

/** A row's part, from 0 to 1, of all the memory where that is known, and otherwise of all the keys. */
export function sharesOf({ schemas, unmatched, inspection }: AuditReport): (row: Row) => number {
  const weightOf = ({ count, figures }: Row): number =>
    inspection?.hasMemory ? (figures?.bytes ?? 0) : count;
  const whole = sumOf([...schemas, ...unmatched], weightOf);
  return (row) => (whole ? weightOf(row) / whole : 0);
}
