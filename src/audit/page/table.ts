import { type Html, markup } from "./html.js";

export interface Column<Item> {
  title: string;
  cell: (row: Item) => Html | string;
  /** Makes it a column of figures, which sort by this. */
  value?: (row: Item) => number | null | undefined;
  /** Takes a whole line on a narrow screen. */
  isWide?: boolean;
}

/** A section with a table that the page's script makes sortable and searchable. */
export function tableSection<Item>(
  title: string,
  columns: (Column<Item> | false)[],
  rows: readonly Item[],
): Html {
  const shown = columns.filter((column) => column !== false);
  const classOf = ({ value, isWide }: Column<Item>): Html | false =>
    (!!value || !!isWide) && markup` class="${value ? "figure" : "wide"}"`;
  const heading = (column: Column<Item>): Html =>
    markup`<th scope="col"${classOf(column)}><button type="button">${column.title}</button></th>`;
  const cell = (column: Column<Item>, row: Item): Html => {
    const value = column.value && markup` data-value="${column.value(row) ?? -1}"`;
    return markup`<td data-title="${column.title}"${classOf(column)}${value}>${column.cell(row)}</td>`;
  };
  return markup`<section>
<header><h2>${title} <output class="quiet">${rows.length}</output></h2>
<input type="search" placeholder="Search" aria-label="Search ${title.toLowerCase()}" hidden></header>
<table><thead><tr>${shown.map(heading)}</tr></thead><tbody>
${rows.map((row) => markup`<tr>${shown.map((column) => cell(column, row))}</tr>\n`)}</tbody></table>
</section>\n`;
}
