import { csvLayoutOf } from "./csv-layout.js";
import { endsWithJsonList, resemblesJson } from "./json.js";
import { isMetadump } from "./metadump.js";
import type { DumpFormat, ReaderContext } from "./reader.js";
import { isRedisCsv, refuseErrorReply } from "./redis-cli.js";

/** A key can hold any text, so a dump is plain unless it clearly is not. A doubt gets a notice. */
export function detectFormat({ sample, column, onNotice }: ReaderContext): DumpFormat {
  const [first, second] = sample.lines;
  if (!first) return "plain";
  refuseErrorReply(first.text);
  if (isMetadump(sample)) return "metadump";

  const json = resemblesJson(sample);
  if (json === true || (json && column !== undefined)) return "json";
  if (json) {
    onNotice("each line is read as one key, though it looks like JSON: pass --input json or --input plain");
    return "plain";
  }

  const csv = csvLayoutOf(sample, column);
  if (csv?.hasHeader && second) return "csv";
  if (column === undefined && isRedisCsv(sample)) return "redis-csv";
  if (csv?.hasHeader || (csv && column !== undefined)) return "csv";
  if (csv)
    onNotice(
      "each line is read as one key, though it looks like CSV with no header: pass --input csv or --input plain",
    );
  else if (endsWithJsonList(sample))
    onNotice(
      "each line is read as one key, though the last looks like JSON: remove the lines above it, or pass --input plain",
    );
  return "plain";
}
