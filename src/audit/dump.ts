import { MAX_LENGTH } from "../core/internal.js";
import { UsageError } from "../support/usage-error.js";
import { readLines } from "./lines.js";

// redis-cli quotes one character as up to 12 (`\xe2\x82\xac`). A longer line than this holds a key that is
// too long for any schema, so cutting it changes no count.
const MAX_LINE_LENGTH = 13 * MAX_LENGTH;

/** An RDB snapshot, a gzip file or a zip file. */
const BINARY_SIGNATURE = /^(?:REDIS\d{4}\ufffd|\x1f\ufffd\x08|PK\x03\x04)/;

const NUMBERING = /^(?:\s*\d+[)~] )+/;
const QUOTED = /^\s*"([^"\\]*(?:\\.[^"\\]*)*)"\s*$/s;
const PROMPT = /^(?:\S+:\d+|redis|valkey)(?:\[\d+\])?>(?: |$)/;
const REMARK = /^\((?:empty (?:array|set|list or set)|nil|\d+\.\d+s)\)\s*$/;
const ERROR_REPLY = "(error) ";

// A reply to SCAN is a cursor, then a list inside item 2.
const POSSIBLE_CURSOR = /^\s*1\) "(\d+)"\s*$/;
const SCAN_PAGE = /^\s*2\) +(?:1\) |\(empty )/;

const ESCAPED_CONTROLS: Record<string, string> = { n: "\n", r: "\r", t: "\t", a: "\x07", b: "\b" };

function unescapeQuoted(text: string): string {
  return text.replace(/(?:\\x[\da-fA-F]{2})+|\\(.)/gs, (bytes, character?: string) =>
    character
      ? (ESCAPED_CONTROLS[character] ?? character)
      : Buffer.from(bytes.replaceAll("\\x", ""), "hex").toString(),
  );
}

/** The key on a line, or `undefined` for what redis-cli prints around its keys. */
function keyOn(line: string): string | undefined {
  const item = line.replace(NUMBERING, "");
  const quoted = QUOTED.exec(item);
  if (quoted) return unescapeQuoted(quoted[1]!);
  if (item.startsWith(ERROR_REPLY))
    throw new UsageError(`the dump holds an error from redis-cli: ${item.slice(ERROR_REPLY.length, 200)}`);
  return REMARK.test(item) || PROMPT.test(item) ? undefined : item;
}

/**
 * The keys in a dump: one a line, plain or as redis-cli prints them. It holds one chunk at a time.
 * `onUndecodable` hears of each line with bytes that are not text: a binary key, or a legacy code page.
 */
export async function* readDump(
  chunks: AsyncIterable<Uint8Array>,
  onUndecodable?: () => void,
): AsyncGenerator<string> {
  let isFirstLine = true;
  let possibleCursor: string | undefined;
  for await (const lines of readLines(chunks, MAX_LINE_LENGTH)) {
    for (let line of lines) {
      if (!line.trim()) continue;
      if (isFirstLine && BINARY_SIGNATURE.test(line))
        throw new UsageError("the dump is a binary file: give one key a line, as redis-cli --scan prints");
      isFirstLine = false;
      if (line.includes("\ufffd")) onUndecodable?.();
      // Dumps joined with `cat` keep their byte-order marks.
      if (line.startsWith("\ufeff")) line = line.slice(1);

      if (possibleCursor !== undefined && !SCAN_PAGE.test(line)) yield possibleCursor;
      possibleCursor = POSSIBLE_CURSOR.exec(line)?.[1];
      const key = possibleCursor === undefined ? keyOn(line) : undefined;
      if (key !== undefined) yield key;
    }
  }
  if (possibleCursor !== undefined) yield possibleCursor;
}
