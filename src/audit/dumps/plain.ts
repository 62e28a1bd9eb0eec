// One key a line, as it stands or as redis-cli prints it on a terminal.
import type { TextFrom } from "./reader.js";
import { errorReply, unescapeQuoted } from "./redis-cli.js";
import { readLines } from "./text.js";

const NUMBERING = /^(?:\s*\d+[)~] )+/;
const QUOTED = /^\s*"([^"\\]*(?:\\.[^"\\]*)*)"\s*$/s;
const PROMPT = /^(?:\S+:\d+|redis|valkey)(?:\[\d+\])?>(?: |$)/;
const REMARK = /^\((?:empty (?:array|set|list or set)|nil|\d+\.\d+s)\)\s*$/;
const ERROR_REPLY = "(error) ";

// A reply to SCAN is a cursor, then a list inside item 2.
const POSSIBLE_CURSOR = /^\s*1\) "(\d+)"\s*$/;
const SCAN_PAGE = /^\s*2\) +(?:1\) |\(empty )/;

/** The key on a line, or `undefined` for what redis-cli prints around its keys. */
function keyOn(line: string): string | undefined {
  const item = line.replace(NUMBERING, "");
  const quoted = QUOTED.exec(item);
  if (quoted) return unescapeQuoted(quoted[1]!);
  if (item.startsWith(ERROR_REPLY)) throw errorReply(item.slice(ERROR_REPLY.length));
  return REMARK.test(item) || PROMPT.test(item) ? undefined : item;
}

export async function* readPlain(from: TextFrom): AsyncGenerator<string[]> {
  let possibleCursor: string | undefined;
  for await (const lines of readLines(from(0))) {
    const keys: string[] = [];
    for (let line of lines) {
      if (!line.trim()) continue;
      // Dumps joined with `cat` keep their byte-order marks.
      if (line.startsWith("\ufeff")) line = line.slice(1);

      if (possibleCursor !== undefined && !SCAN_PAGE.test(line)) keys.push(possibleCursor);
      possibleCursor = POSSIBLE_CURSOR.exec(line)?.[1];
      const key = possibleCursor === undefined ? keyOn(line) : undefined;
      if (key !== undefined) keys.push(key);
    }
    yield keys;
  }
  if (possibleCursor !== undefined) yield [possibleCursor];
}
