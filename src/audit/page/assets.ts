// The page's own style and script. Neither holds any of the user's text.

export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f6f7f9; --card: #fff; --text: #1b2230; --quiet: #5b6577; --line: #e1e5ec;
  --accent: #2f62d6; --forever: #c96a06; --stray: #8590a3; --bad: #bb2532; --good: #17753f;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #11151c; --card: #1a202a; --text: #e6eaf1; --quiet: #9aa5b8; --line: #2c3543;
    --accent: #7ca5ff; --forever: #f0a441; --stray: #6d788b; --bad: #ff8e96; --good: #62d08f;
  }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0; background: var(--page); color: var(--text); font: 15px/1.45 system-ui, sans-serif; }
main { max-width: 1280px; margin: auto; padding: 24px clamp(12px, 3vw, 32px); }
h1 { margin: 0; font-size: 24px; }
h2 { margin: 0; font-size: 17px; }
p { margin: 4px 0 0; }
code { font: 13px/1.45 ui-monospace, Menlo, Consolas, monospace; white-space: pre-wrap; overflow-wrap: anywhere; }
var { color: var(--accent); font-style: normal; }
ul { margin: 8px 0 0; padding: 0; list-style: none; }
section, .totals div { background: var(--card); border: 1px solid var(--line); border-radius: 10px; }
section { margin-top: 16px; padding: 16px; }
section > header { display: flex; flex-wrap: wrap; gap: 8px 16px; align-items: center; justify-content: space-between; }
.quiet { color: var(--quiet); }
.bad { color: var(--bad); }
.good { color: var(--good); }
.totals { display: grid; grid-template-columns: repeat(auto-fit, minmax(140px, 1fr)); gap: 12px; margin: 16px 0 0; }
.totals div { padding: 10px 16px; }
dt { color: var(--quiet); font-size: 13px; }
dd { margin: 0; font-size: 22px; font-weight: 600; }
.notes li { margin-top: 8px; padding-left: 12px; border-left: 3px solid var(--stray); overflow-wrap: anywhere; }
.findings li { border-color: var(--bad); }
.notes code { display: block; color: var(--quiet); }
.chart li { display: grid; grid-template-columns: minmax(0, 24%) 1fr 150px; gap: 2px 12px; align-items: center; padding: 3px 0; }
.chart .label { overflow-wrap: anywhere; }
.chart svg { width: 100%; height: 16px; }
.chart .figure { text-align: right; white-space: nowrap; }
.chart .figure .quiet { display: inline-block; width: 3em; }
.legend { color: var(--quiet); font-size: 13px; }
.legend span { margin-right: 10px; white-space: nowrap; }
.legend svg { width: 10px; height: 10px; margin-right: 5px; }
.matched { fill: var(--accent); }
.stray { fill: var(--stray); }
.forever { fill: var(--forever); }
input { width: min(100%, 300px); padding: 6px 10px; border: 1px solid var(--stray); border-radius: 6px; background: var(--page); color: inherit; font: inherit; }
table { width: 100%; margin-top: 8px; border-collapse: collapse; font-size: 14px; }
th, td { padding: 7px 8px; border-top: 1px solid var(--line); text-align: left; vertical-align: baseline; }
th { position: sticky; top: 0; border: 0; background: var(--card); white-space: nowrap; }
th button { padding: 0; border: 0; background: none; color: var(--quiet); font: inherit; cursor: pointer; }
th[aria-sort] button { color: var(--text); }
th[aria-sort="ascending"] button::after { content: " ↑"; }
th[aria-sort="descending"] button::after { content: " ↓"; }
td:first-child { min-width: 100px; font-weight: 600; overflow-wrap: anywhere; }
td:first-child code { font-weight: 400; }
td.wide { min-width: 140px; }
td small { display: block; }
.figure { font-variant-numeric: tabular-nums; }
td.figure, th.figure { text-align: right; white-space: nowrap; }
@media (max-width: 960px) {
  .chart li { grid-template-columns: minmax(0, 1fr) auto; }
  .chart li > svg { grid-area: 2 / 1 / 3 / 3; height: 10px; }
  table, thead, tbody { display: block; }
  tr { display: flex; flex-wrap: wrap; gap: 2px 14px; padding: 8px 0; border-top: 1px solid var(--line); }
  thead tr { margin-top: 8px; }
  thead tr::before { content: "Sort by"; color: var(--quiet); }
  td small { display: inline; }
  th, td { position: static; padding: 0; border: 0; }
  td:first-child, td.wide { width: 100%; }
  td:not(:first-child, .wide)::before { content: attr(data-title) " "; color: var(--quiet); }
}
`;

export const SCRIPT = `
const collator = new Intl.Collator(undefined, { numeric: true });
for (const table of document.querySelectorAll("table")) {
  const section = table.closest("section");
  const body = table.tBodies[0];
  const rows = [...body.rows];
  const headings = [...table.tHead.rows[0].cells];

  for (const [column, heading] of headings.entries()) {
    heading.addEventListener("click", () => {
      const isFigure = heading.classList.contains("figure");
      const current = heading.getAttribute("aria-sort");
      const isDescending = current ? current === "ascending" : isFigure;
      const compare = isFigure
        ? (a, b) => a.dataset.value - b.dataset.value
        : (a, b) => collator.compare(a.textContent, b.textContent);
      for (const other of headings) other.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", isDescending ? "descending" : "ascending");
      body.append(...[...rows].sort((a, b) => compare(a.cells[column], b.cells[column]) * (isDescending ? -1 : 1)));
    });
  }

  const search = section.querySelector("input");
  const texts = rows.map((row) => [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase());
  search.hidden = false;
  search.addEventListener("input", () => {
    const words = search.value.toLowerCase().split(" ").filter(Boolean);
    rows.forEach((row, index) => (row.hidden = !words.every((word) => texts[index].includes(word))));
    const shown = rows.filter((row) => !row.hidden).length;
    section.querySelector("output").value = words.length ? shown + " of " + rows.length : rows.length;
  });
}
`;
