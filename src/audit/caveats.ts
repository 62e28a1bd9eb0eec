import { formatCount } from "../support/terminal/numbers.js";
import type { AuditReport } from "./report.js";

interface Circumstances {
  source: "dump" | "store";
  hasPrefix: boolean;
  leftOut: number;
}

/** Warnings for when the figures alone could mislead. */
export function* caveatsOf(
  report: AuditReport,
  { source, hasPrefix, leftOut }: Circumstances,
): Generator<string> {
  if (!report.total) yield `the ${source} holds no keys${hasPrefix ? " with that prefix" : ""}`;
  if (leftOut) yield `left out ${formatCount(leftOut, "key")} without the prefix`;

  const prefixed = report.schemas.find(({ hasUnknownPrefix, count }) => hasUnknownPrefix && !count);
  if (prefixed && report.unmatched.length && !hasPrefix) {
    const { file, line, name } = prefixed;
    yield `${file}:${line}: the prefix of ${name}'s keyspace is not constant: pass it with --prefix`;
  }
  for (const { file, line, name, hasUnknownTtl, figures } of report.schemas) {
    if (hasUnknownTtl && figures?.withoutTtl)
      yield `${file}:${line}: ${name} has keys that never expire, and its TTL is not constant, so check it yourself`;
  }
}
