// Tells a table from keys that happen to hold commas.
import { parse } from "csv-parse/sync";
import { isKeyName, MAX_PREAMBLE_LINES, type Sample } from "./reader.js";

const DELIMITERS = [",", ";", "\t"];
const SAMPLE_ROWS = 50;

/** For a table of one column, whose keys may hold anything else. */
const NO_DELIMITER = "\0";

export const CSV_OPTIONS = {
  record_delimiter: ["\r\n", "\n", "\r"],
  relax_column_count: true,
  relax_quotes: true,
  skip_records_with_empty_values: true,
};

export interface CsvLayout {
  delimiter: string;
  /** How many lines lie above the table, and where it starts. */
  preamble: number;
  offset: number;
  firstRow: string[];
  hasHeader: boolean;
}

const isLabel = (cell: string): boolean => cell.length < 64 && !/:|^\s*-?\d/.test(cell);

function rowsOf({ text }: Sample, offset: number, delimiter: string): string[][] {
  // The sample may end inside a row.
  return parse(text.slice(offset), {
    ...CSV_OPTIONS,
    delimiter,
    to: SAMPLE_ROWS,
    skip_records_with_error: true,
  });
}

/** A tenth of the rows may be ragged, as the last of a sample or a line of totals is. */
function isTable([first = [], ...rest]: string[][]): boolean {
  const even = rest.filter(({ length }) => length === first.length).length;
  return first.length > 1 && even >= Math.min(rest.length, Math.max(1, Math.floor(0.9 * rest.length)));
}

/** Labels that do not recur below, with a sign that they are names: a known one, or keys under one. */
function hasHeader([first = [], ...rest]: string[][], column: string | undefined): boolean {
  if (first.some((cell) => cell.trim() === column && !/^\d+$/.test(column))) return true;
  const headsKeys = (cell: string, index: number): boolean =>
    !/[/#|\d]/.test(cell) && rest.filter((row) => /[:/#|]/.test(row[index] ?? "")).length > rest.length / 2;
  if (first.some((cell, index) => isKeyName(cell) && headsKeys(cell, index))) return true;
  if (!first.every(isLabel)) return false;
  const recurs = (cell: string, index: number): boolean =>
    cell !== "" && rest.some((row) => row[index] === cell && row.join() !== first.join());
  if (first.some(recurs)) return false;
  const isNamed =
    first.some(isKeyName) || (rest.length > 0 && first.some((cell) => /^\s*(?:name|id)\s*$/i.test(cell)));
  return isNamed || first.some(headsKeys);
}

/** The lines where a table may start. A title may look like a key, but two such lines are a plain dump. */
function possibleStarts({ lines }: Sample): Sample["lines"] {
  const top = lines.slice(0, MAX_PREAMBLE_LINES);
  const secondKey = top.filter(({ text }) => /^[^\s:]+:\S+$/.test(text))[1];
  return secondKey ? top.slice(0, top.indexOf(secondKey)) : top;
}

/** `undefined` where the sample has no columns and no header. */
export function csvLayoutOf(sample: Sample, column: string | undefined): CsvLayout | undefined {
  const candidates = possibleStarts(sample).flatMap(({ text, offset }, preamble) =>
    DELIMITERS.filter((delimiter) => text.includes(delimiter))
      .map((delimiter) => ({ delimiter, rows: rowsOf(sample, offset, delimiter) }))
      .sort((a, b) => (b.rows[0]?.length ?? 0) - (a.rows[0]?.length ?? 0))
      .map(({ delimiter, rows }) => {
        const firstRow = rows[0] ?? [];
        const layout = { delimiter, preamble, offset, firstRow, hasHeader: hasHeader(rows, column) };
        const namesKeys =
          layout.hasHeader && firstRow.some((cell) => isKeyName(cell) || cell.trim() === column);
        // Some programs leave out the empty cells that end a row.
        const fits =
          isTable(rows) || (namesKeys && !preamble && rows.some((row, index) => index && row.length > 1));
        return { layout, fits, namesKeys: namesKeys && (!preamble || rows.length > 1) };
      })
      .filter(({ fits }) => fits),
  );
  const atTop = candidates.filter(({ layout }) => !layout.preamble);
  const best = candidates.find(({ namesKeys }) => namesKeys) ?? atTop.find(({ layout }) => layout.hasHeader);
  if (best) return best.layout;

  const [name] = rowsOf(sample, 0, NO_DELIMITER)[0] ?? [];
  if (name !== undefined && sample.lines.length > 1 && (isKeyName(name) || name.trim() === column))
    return { ...ONE_COLUMN, firstRow: [name], hasHeader: true };
  return atTop[0]?.layout;
}

export const ONE_COLUMN: CsvLayout = {
  delimiter: NO_DELIMITER,
  preamble: 0,
  offset: 0,
  firstRow: [""],
  hasHeader: false,
};
