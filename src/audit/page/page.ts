// One self-contained page, for an audit or for the schemas alone.
import { createHash } from "node:crypto";
import { formatCount, formatDuration, formatNumber } from "../../support/terminal/numbers.js";
import {
  type AuditReport,
  type DeclaredSchema,
  type Row,
  type SchemaRow,
  sharesOf,
  sumOf,
} from "../report.js";
import { UNKNOWN, wordingFor } from "../wording.js";
import { SCRIPT, STYLE } from "./assets.js";
import { chartSection } from "./chart.js";
import { Html, markup } from "./html.js";
import { type Column, tableSection } from "./table.js";

interface PageOptions {
  /** Why the page may not be the whole truth. */
  notices: readonly string[];
}

const hashOf = (source: string): string => `'sha256-${createHash("sha256").update(source).digest("base64")}'`;

function page(title: string, subtitle: string, sections: (Html | false)[]): string {
  const policy = `default-src 'none'; style-src ${hashOf(STYLE)}; script-src ${hashOf(SCRIPT)}; img-src data:`;
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${new Html(policy)}">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Html(STYLE)}</style>
</head>
<body>
<main>
<h1>${title}</h1>
<p class="quiet">${subtitle}</p>
${sections}</main>
<script>${new Html(SCRIPT)}</script>
</body>
</html>
`.source;
}

function notesSection(title: string, kind: string, items: readonly (Html | string)[]): Html | false {
  const list = items.map((item) => markup`<li>${item}</li>\n`);
  return (
    items.length > 0 &&
    markup`<section><h2>${title} <span class="quiet">${items.length}</span></h2><ul class="notes ${kind}">${list}</ul></section>\n`
  );
}

function totals(entries: ([title: string, figure: Html | string] | false)[]): Html {
  return markup`<dl class="totals">${entries.map((entry) => entry && markup`<div><dt>${entry[0]}</dt><dd>${entry[1]}</dd></div>`)}</dl>\n`;
}

const flagged = (text: string, isBad: boolean): Html =>
  isBad ? markup`<strong class="bad">${text}</strong>` : markup`${text}`;

function templateCell({ template }: DeclaredSchema): Html {
  const pieces = template
    .split(/(<[^<>]*>)/)
    .map((piece, index) => (index % 2 ? markup`<var>${piece}</var>` : piece));
  return markup`<code>${pieces}</code>`;
}

const NAME: Column<DeclaredSchema> = { title: "Schema", cell: ({ name }) => name };
const TEMPLATE: Column<DeclaredSchema> = { title: "Template", cell: templateCell, isWide: true };
const TTL: Column<DeclaredSchema> = {
  title: "TTL",
  cell: ({ ttlMs, hasUnknownTtl }) =>
    ttlMs !== null ? formatDuration(ttlMs) : hasUnknownTtl ? UNKNOWN : "-",
  value: ({ ttlMs }) => ttlMs,
};
const declaredType = ({ redisTypes }: DeclaredSchema): string => redisTypes.join(" or ") || "-";
const SOURCE: Column<DeclaredSchema> = {
  title: "Source",
  cell: ({ file, line }) => markup`<code class="quiet">${file}:${line}</code>`,
  isWide: true,
};

export function formatCataloguePage(schemas: readonly DeclaredSchema[], { notices }: PageOptions): string {
  const files = new Set(schemas.map(({ file }) => file)).size;
  return page("Key catalogue", `${formatCount(schemas.length, "schema")} in ${formatCount(files, "file")}.`, [
    notesSection("Notices", "", notices),
    tableSection("Schemas", [NAME, TEMPLATE, TTL, { title: "Type", cell: declaredType }, SOURCE], schemas),
  ]);
}

function auditTables(report: AuditReport): (Html | false)[] {
  const { schemas, unmatched, inspection } = report;
  const wording = wordingFor(inspection);
  const shareOf = sharesOf(report);
  const largestFirst = (a: Row, b: Row): number => shareOf(b) - shareOf(a) || b.count - a.count;
  const isInspected = inspection !== undefined;

  function typeCell(row: SchemaRow): Html | string {
    const found = Object.keys(row.figures?.types ?? {});
    if (!found.length) return declaredType(row);
    const { types } = wording.cells(row);
    if (!row.redisTypes.length || found.every((type) => row.redisTypes.includes(type))) return types;
    return markup`${flagged(types, true)} <small class="quiet">declared as ${declaredType(row)}</small>`;
  }

  const sizes: (Column<Row> | false)[] = [
    { title: "Keys", cell: ({ count }) => formatNumber(count), value: ({ count }) => count },
    !!inspection?.hasMemory && {
      title: "Memory",
      cell: (row) => wording.cells(row).memory,
      value: ({ figures }) => figures?.bytes,
    },
  ];
  const withoutTtl = isInspected && {
    title: "No TTL",
    cell: (row: Row & { ttlMs?: number | null }) =>
      flagged(wording.cells(row).withoutTtl, !!row.ttlMs && !!row.figures?.withoutTtl),
    value: ({ figures }: Row) => figures?.withoutTtl,
  };
  return [
    tableSection<SchemaRow>(
      "Schemas",
      [
        NAME,
        TEMPLATE,
        ...sizes,
        TTL,
        withoutTtl,
        isInspected && {
          title: "Over TTL",
          cell: (row) => wording.cells(row).overTtl,
          value: ({ figures }) => figures?.overTtl,
        },
        { title: "Type", cell: typeCell },
        SOURCE,
      ],
      schemas.toSorted(largestFirst),
    ),
    unmatched.length > 0 &&
      tableSection(
        "Unmatched shapes",
        [
          { title: "Shape", cell: ({ shape }) => markup`<code>${shape}</code>` },
          ...sizes,
          withoutTtl,
          isInspected && { title: "Type", cell: (row) => wording.cells(row).types },
        ],
        unmatched.toSorted(largestFirst),
      ),
  ];
}

/** The report must come from an audit with `hidesKeys`. */
export function formatAuditPage(report: AuditReport, { notices }: PageOptions): string {
  const { total, schemas, unmatched, inspection } = report;
  const wording = wordingFor(inspection);
  const rows = [...schemas, ...unmatched];
  const findings = inspection?.findings ?? [];
  const verdict = (count: number): Html =>
    markup`<span class="${count ? "bad" : "good"}">${formatNumber(count)}</span>`;
  const estimates = inspection?.isEstimate
    ? ` Figures marked ~ are estimates from a sample of ${formatCount(inspection.inspected, "key")}.`
    : "";

  return page("Key audit", `The stored keys, by the schema that builds them.${estimates}`, [
    totals([
      ["Keys", formatNumber(total)],
      !!inspection?.hasMemory && ["Memory", wording.bytes(sumOf(rows, ({ figures }) => figures?.bytes))],
      !!inspection && ["Keys with no TTL", wording.number(sumOf(rows, ({ figures }) => figures?.withoutTtl))],
      ["Unmatched keys", verdict(sumOf(unmatched, ({ count }) => count))],
      !!inspection && ["Findings", verdict(findings.length)],
    ]),
    notesSection("Notices", "", notices),
    chartSection(report),
    notesSection(
      "Findings",
      "findings",
      findings.map(({ file, line, message }) => markup`${message}<code>${file}:${line}</code>`),
    ),
    ...auditTables(report),
  ]);
}
