import { formatJson } from "../support/terminal/json.js";
import type { AuditReport } from "./report.js";
import type { Figures } from "./tally.js";

const publicFigures = ({ bytes, types, withoutTtl }: Figures): object => ({ bytes, types, withoutTtl });

export function formatAuditJson({ total, schemas, unmatched, inspection }: AuditReport): string {
  return formatJson({
    total,
    ...(inspection && { inspected: inspection.inspected, estimated: inspection.isEstimate }),
    schemas: schemas.map(({ name, template, count, figures }) => ({
      name,
      template,
      count,
      ...(figures && { ...publicFigures(figures), overTtl: figures.overTtl }),
    })),
    unmatched: unmatched.map(({ shape, count, figures }) => ({
      shape,
      count,
      ...(figures && publicFigures(figures)),
    })),
    ...(inspection && { findings: inspection.findings }),
  });
}
