import { pipeline } from "node:stream";
import { CsvError, parse } from "csv-parse";
import { formatCount } from "../../support/terminal/numbers.js";
import { UsageError } from "../../support/usage-error.js";
import { CSV_OPTIONS, type CsvLayout, csvLayoutOf, ONE_COLUMN } from "./csv-layout.js";
import { isKeyName, listNames, type ReaderContext, type TextFrom } from "./reader.js";

// An export may have a column of values. A quote that is never closed must not take all memory.
const MAX_ROW_BYTES = 64 * 1024 * 1024;
const KEYS_PER_BATCH = 1000;

function keyColumn({ firstRow, hasHeader }: CsvLayout, { column, onNotice }: ReaderContext): number {
  const names = hasHeader ? firstRow.map((cell) => cell.trim()) : [];
  const known = hasHeader
    ? `the columns ${listNames(names)}`
    : `${formatCount(firstRow.length, "column")} and no header`;
  if (column !== undefined) {
    const index = names.includes(column) ? names.indexOf(column) : Number(column) - 1;
    if (index in firstRow) return index;
    throw new UsageError(`--column ${column} is not in the CSV, which has ${known}`);
  }
  if (!hasHeader) return 0;

  const keyNames = names.filter(isKeyName);
  const candidates = keyNames.length ? keyNames : names.filter((name) => /^(?:name|id)$/i.test(name));
  if (candidates.length !== 1) {
    throw new UsageError(
      `the dump is CSV with ${known}: name the one with the keys in --column, or pass --input plain`,
    );
  }
  if (!keyNames.length || names.length === 1)
    onNotice(`read the dump as CSV with its keys under "${candidates[0]}": see --column and --input`);
  return names.indexOf(candidates[0]!);
}

export async function* readCsv(from: TextFrom, context: ReaderContext): AsyncGenerator<string[]> {
  const layout = csvLayoutOf(context.sample, context.column) ?? ONE_COLUMN;
  const { delimiter, preamble, offset, firstRow, hasHeader } = layout;
  const index = keyColumn(layout, context);
  // Excel's `sep=;` is no news.
  if (preamble && !/^"?sep=/.test(context.sample.text))
    context.onNotice(`skipped ${formatCount(preamble, "line")} above the header of the CSV`);

  // A key keeps its spaces, unless the header shows that cells are padded.
  const trim = hasHeader && firstRow.some((cell) => cell !== cell.trim());
  const parser = parse({ ...CSV_OPTIONS, delimiter, trim, max_record_size: MAX_ROW_BYTES });
  // An error on either side comes out of the loop below.
  const rows: AsyncIterable<string[]> = pipeline(from(offset), parser, () => {});
  // Files that were joined repeat their header.
  const isHeader = (row: string[]): boolean =>
    hasHeader && firstRow.every((name, column) => row[column]?.trim() === name.trim());

  let keys: string[] = [];
  let keyless = 0;
  let overlong = 0;
  try {
    for await (const row of rows) {
      if (isHeader(row)) continue;
      if (row.slice(firstRow.length).some(Boolean)) overlong++;
      if (row[index]) keys.push(row[index]);
      else keyless++;
      if (keys.length < KEYS_PER_BATCH) continue;
      yield keys;
      keys = [];
    }
  } catch (error) {
    throw error instanceof CsvError ? new UsageError(`the dump is not valid CSV: ${error.message}`) : error;
  }
  yield keys;
  if (keyless) context.onNotice(`skipped ${formatCount(keyless, "row")} of the CSV with no key`);
  if (overlong)
    context.onNotice(
      `the CSV has ${formatCount(overlong, "row")} with too many cells: a key may lack its quotes`,
    );
}
