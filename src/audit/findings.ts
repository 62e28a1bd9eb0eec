import { formatCount, formatDuration } from "../support/terminal/numbers.js";
import { type AuditFinding, type SchemaRow, sumOf } from "./report.js";
import type { Wording } from "./wording.js";

/** Where a schema's keys contradict its declaration. A longer TTL does not, since a write may pass its own. */
export function* findingsOf(schema: SchemaRow, wording: Wording): Generator<AuditFinding> {
  const { name, file, line, ttlMs, redisTypes, figures } = schema;
  if (!figures) return;
  const part = (count: number): string =>
    `${wording.number(count)} of its ${formatCount(schema.count, "key")}`;

  if (ttlMs !== null && figures.withoutTtl) {
    const { withoutTtl: count, bytes, bytesWithoutTtl } = figures;
    const fault = `${name} declares a TTL of ${formatDuration(ttlMs)}, but ${part(count)} will never expire`;
    const memory = `, holding ${wording.bytes(bytesWithoutTtl)} of its ${wording.bytes(bytes)}`;
    yield { rule: "without-ttl", name, file, line, count, message: bytes === null ? fault : fault + memory };
  }

  const others = Object.entries(figures.types).filter(([type]) => !redisTypes.includes(type));
  if (redisTypes.length && others.length) {
    const count = sumOf(others, ([, keys]) => keys);
    const found = others.map(([type]) => type).join(" or ");
    const message = `${name} is declared as a ${redisTypes.join(" or ")}, but ${part(count)} ${count === 1 ? "is" : "are"} of type ${found}`;
    yield { rule: "wrong-type", name, file, line, count, message };
  }
}
