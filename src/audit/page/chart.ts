import { formatCount, formatNumber, formatShare } from "../../support/terminal/numbers.js";
import { type AuditReport, type Row, sharesOf, sumOf } from "../report.js";
import { wordingFor } from "../wording.js";
import { type Html, markup } from "./html.js";

const MAX_BARS = 12;

/** What each colour stands for, in the order that they are stacked. */
const PARTS = { matched: "expires", stray: "expires, unmatched", forever: "never expires" };
type Part = keyof typeof PARTS;

/** The largest schemas and shapes as bars: of memory where that is known, and otherwise of keys. */
export function chartSection(report: AuditReport): Html | false {
  const { schemas, unmatched, inspection } = report;
  const hasMemory = !!inspection?.hasMemory;
  const shareOf = sharesOf(report);
  const rows = [...schemas, ...unmatched].filter(shareOf).sort((a, b) => shareOf(b) - shareOf(a));
  if (!rows.length) return false;

  const bars = rows.slice(0, rows.length > MAX_BARS ? MAX_BARS - 1 : MAX_BARS).map((row) => ({
    label: "shape" in row ? markup`<code>${row.shape}</code>` : markup`${row.name}`,
    members: [row],
  }));
  const rest = rows.slice(bars.length);
  if (rest.length)
    bars.push({
      label: markup`<span class="quiet">${formatCount(rest.length, "other")}</span>`,
      members: rest,
    });
  const longest = Math.max(...bars.map(({ members }) => sumOf(members, shareOf)));

  function shareIn(part: Part, row: Row): number {
    const { count, figures } = row;
    const forever = !figures
      ? 0
      : hasMemory
        ? figures.bytesWithoutTtl / figures.bytes!
        : figures.withoutTtl / count;
    if (part === "forever") return shareOf(row) * forever;
    return (part === "stray") === "shape" in row ? shareOf(row) * (1 - forever) : 0;
  }

  const parts = (Object.keys(PARTS) as Part[]).filter((part) => rows.some((row) => shareIn(part, row)));
  const items = bars.map(({ label, members }) => {
    let start = 0;
    const blocks = parts.map((part) => {
      const width = (100 * sumOf(members, (row) => shareIn(part, row))) / longest;
      const x = start;
      start += width;
      return (
        width > 0 &&
        markup`<rect class="${part}" x="${x.toFixed(2)}%" width="${Math.max(width, 0.2).toFixed(2)}%" height="100%"/>`
      );
    });
    const size = hasMemory
      ? wordingFor(inspection).bytes(sumOf(members, ({ figures }) => figures?.bytes))
      : formatNumber(sumOf(members, ({ count }) => count));
    const share = formatShare(sumOf(members, shareOf));
    return markup`<li><span class="label">${label}</span><svg aria-hidden="true">${blocks}</svg><span class="figure">${size} <span class="quiet">${share}</span></span></li>\n`;
  });
  const names = inspection ? PARTS : { ...PARTS, matched: "in a schema", stray: "unmatched" };
  const legend = parts.map(
    (part) =>
      markup`<span><svg aria-hidden="true"><rect class="${part}" width="10" height="10"/></svg>${names[part]}</span> `,
  );
  return markup`<section>
<header><h2>${hasMemory ? "Where the memory goes" : "Where the keys are"}</h2><div class="legend">${legend}</div></header>
<ul class="chart">${items}</ul>
</section>\n`;
}
