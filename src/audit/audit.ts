import { createMatcher, type Layout } from "../core/internal.js";
import { ShapeCounter, type ShapeCount } from "./shapes.js";

export interface AuditedSchema {
  name: string;
  template: string;
  layout: Layout;
}

/** The counts of `schemas` and `unmatched` add up to `total`. */
export interface AuditReport {
  total: number;
  schemas: { name: string; template: string; count: number }[];
  unmatched: ShapeCount[];
}

const KEYS_PER_PROGRESS_REPORT = 10_000;

/** Counts keys by the schema that builds them, and the rest by shape. */
export async function auditKeys(
  keys: AsyncIterable<string>,
  declared: readonly AuditedSchema[],
  onProgress?: (total: number) => void,
): Promise<AuditReport> {
  const match = createMatcher(declared.map(({ layout }) => layout));
  const schemas = declared.map(({ name, template }) => ({ name, template, count: 0 }));
  const shapes = new ShapeCounter();
  let total = 0;
  for await (const key of keys) {
    const found = match(key);
    if (found) schemas[found.index]!.count++;
    else shapes.add(key);
    if (++total % KEYS_PER_PROGRESS_REPORT === 0) onProgress?.(total);
  }
  return { total, schemas, unmatched: shapes.finish() };
}
