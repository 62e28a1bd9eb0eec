// Memcached's `lru_crawler metadump`: a line for each item, with its key percent-encoded, and then END.
import { unescape } from "node:querystring";
import { formatCount } from "../../support/terminal/numbers.js";
import { UsageError } from "../../support/usage-error.js";
import { MAX_PREAMBLE_LINES, type ReaderContext, type Sample, type TextFrom } from "./reader.js";
import { readLines } from "./text.js";

const ITEM = /^\s*key=(\S+) exp=-?\d+ /;
const ERROR = /^(?:BUSY currently|BADCLASS invalid|ERROR locked|ERROR metadump|CLIENT_ERROR lru) /;

export function isMetadump({ text, lines }: Sample): boolean {
  const isReply = (line: string): boolean => ITEM.test(line) || ERROR.test(line);
  return text === "END\r\n" || lines.slice(0, MAX_PREAMBLE_LINES).some((line) => isReply(line.text));
}

export async function* readMetadump(
  from: TextFrom,
  { sample, onNotice }: ReaderContext,
): AsyncGenerator<string[]> {
  if (sample.lines.length && sample.text.trim() !== "END" && !isMetadump(sample))
    throw new UsageError("the dump is not a Memcached metadump, whose lines start with key=");
  let hasEnded = true;
  let skipped = 0;
  for await (const lines of readLines(from(0))) {
    const keys: string[] = [];
    for (const line of lines) {
      const item = ITEM.exec(line);
      if (item) {
        keys.push(unescape(item[1]!));
        hasEnded = false;
      } else if (line.trim() === "END") hasEnded = true;
      else if (ERROR.test(line))
        throw new UsageError(`the metadump holds an error from Memcached: ${line.slice(0, 200)}`);
      else if (line.trim()) skipped++;
    }
    yield keys;
  }
  if (skipped) onNotice(`skipped ${formatCount(skipped, "line")} of the metadump that named no key`);
  if (!hasEnded) onNotice("the metadump does not finish with END, so it may lack some keys");
}
