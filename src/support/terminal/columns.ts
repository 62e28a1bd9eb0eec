import stringWidth from "string-width";

// One long cell must not push every other row off the screen.
const MAX_ALIGNED_WIDTH = 60;

/** A line for each row. Cells may be coloured, and the last of a row is not padded. */
export function alignColumns(rows: readonly (readonly string[])[]): string[] {
  const cellWidths = rows.map((row) => row.slice(0, -1).map((cell) => stringWidth(cell)));
  const columnWidths: number[] = [];
  for (const widths of cellWidths) {
    widths.forEach((width, column) => {
      columnWidths[column] = Math.max(columnWidths[column] ?? 0, width > MAX_ALIGNED_WIDTH ? 0 : width);
    });
  }
  return rows.map((cells, row) => {
    const padded = cellWidths[row]!.map(
      (width, column) => cells[column] + " ".repeat(Math.max(0, columnWidths[column]! - width)),
    );
    return [...padded, cells.at(-1)].join("  ");
  });
}
