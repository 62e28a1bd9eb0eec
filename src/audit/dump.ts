import { formatCount } from "../support/terminal/numbers.js";
import { UsageError } from "../support/usage-error.js";
import { readCsv } from "./dumps/csv.js";
import { detectFormat } from "./dumps/detect.js";
import { readJson } from "./dumps/json.js";
import { readMetadump } from "./dumps/metadump.js";
import { readPlain } from "./dumps/plain.js";
import { DUMP_FORMATS, type DumpFormat, type Reader, sampleOf } from "./dumps/reader.js";
import { readRedisCsv } from "./dumps/redis-cli.js";
import { decodeChunks, peek } from "./dumps/text.js";

export { DUMP_FORMATS };

const READERS: Record<DumpFormat, Reader> = {
  plain: readPlain,
  csv: readCsv,
  json: readJson,
  "redis-csv": readRedisCsv,
  metadump: readMetadump,
};

const SAMPLE_LENGTH = 64 * 1024;

/** An RDB snapshot, a gzip file or a zip file, which a spreadsheet is too. */
const BINARY_SIGNATURE = /^\s*(?:REDIS\d{4}\ufffd|\x1f\ufffd\x08|PK\x03\x04)/;

export interface DumpOptions {
  /** Told from the start of the dump by default. */
  format?: DumpFormat | undefined;
  /** The CSV column, or the JSON field, that holds the keys. */
  column?: string | undefined;
  onNotice?: (line: string) => void;
}

/** The keys in a dump. It holds one chunk at a time. */
export async function* readDump(
  chunks: AsyncIterable<Uint8Array>,
  { format, column, onNotice = () => {} }: DumpOptions = {},
): AsyncGenerator<string> {
  const texts = decodeChunks(chunks);
  try {
    const { start, isWhole, from } = await peek(texts, SAMPLE_LENGTH);
    if (BINARY_SIGNATURE.test(start))
      throw new UsageError("the dump is a binary file: give one key a line, as redis-cli --scan prints");
    const context = { sample: sampleOf(start.slice(0, SAMPLE_LENGTH), isWhole), column, onNotice };
    const chosen = format ?? detectFormat(context);
    if (column !== undefined && chosen !== "csv" && chosen !== "json")
      throw new UsageError(`--column is for CSV and JSON, and this dump is read as ${chosen}: see --input`);

    let undecodable = 0;
    for await (const keys of READERS[chosen](from, context)) {
      for (const key of keys) {
        if (key.includes("\ufffd")) undecodable++;
        yield key;
      }
    }
    if (undecodable) {
      const held = formatCount(undecodable, chosen === "plain" ? "line" : "key");
      onNotice(`${held} held bytes that are not UTF-8: unless those keys are binary, save the dump as UTF-8`);
    }
  } finally {
    // Or an open pipe would keep the process waiting after an error.
    await texts.return(undefined);
  }
}
