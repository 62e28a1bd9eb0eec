// redis-cli's quoting, and the output of `redis-cli --csv`: a reply on each line, with backslash escapes.
import { UsageError } from "../../support/usage-error.js";
import type { ReaderContext, Sample, TextFrom } from "./reader.js";
import { MAX_LINE_LENGTH } from "./text.js";

const ESCAPED_CONTROLS: Record<string, string> = { n: "\n", r: "\r", t: "\t", a: "\x07", b: "\b" };

const QUOTED_ITEM = /"([^"\\\r\n]*(?:\\.[^"\\\r\n]*)*)"/g;
// A page of SCAN with no keys is a cursor and a comma.
const EMPTY_PAGE = /^"\d+",$/;
const NEXT_ITEM = new RegExp(String.raw`(,|,[\r\n]+|\s*)${QUOTED_ITEM.source}`, "y");
const ERROR = /^\s*(?:ERROR,|error:)"(.*)"\s*$/;

export const UNFINISHED_SCAN = "the last SCAN reply has a cursor other than 0, so the dump lacks some keys";

export function unescapeQuoted(text: string): string {
  return text.replace(/(?:\\x[\da-fA-F]{2})+|\\(.)/gs, (bytes, character?: string) =>
    character
      ? (ESCAPED_CONTROLS[character] ?? character)
      : Buffer.from(bytes.replaceAll("\\x", ""), "hex").toString(),
  );
}

export function errorReply(message: string): UsageError {
  return new UsageError(`the dump holds an error from redis-cli: ${message.slice(0, 200)}`);
}

/** Throws if the text is an error as `--csv` or `--json` prints it. */
export function refuseErrorReply(text: string): void {
  const error = ERROR.exec(text);
  if (error) throw errorReply(error[1]!);
}

/** Several lines of one length are a table, unless they are the pages of a SCAN. */
export function isRedisCsv({ lines, isWhole }: Sample): boolean {
  const outlines = lines.map(({ text }) =>
    EMPTY_PAGE.test(text.trim()) ? "\0,\0" : text.trim().replace(QUOTED_ITEM, "\0"),
  );
  if (!isWhole && lines.length === 1) return outlines[0]!.startsWith("\0,\0,");
  if (!outlines.every((outline) => /^\0(?:,\0)*$/.test(outline))) return false;
  if (outlines.every((outline) => outline === "\0")) return false;
  const isScan =
    lines.every(({ text }) => /^"\d+"/.test(text)) &&
    (lines.at(-1)!.text.startsWith('"0"') || lines.some(({ text }) => EMPTY_PAGE.test(text.trim())));
  return lines.length === 1 || isScan || new Set(outlines).size > 1;
}

export async function* readRedisCsv(from: TextFrom, { onNotice }: ReaderContext): AsyncGenerator<string[]> {
  let rest = "";
  let cursor = "0";
  let endsWithCursor = false;
  for await (const text of from(0)) {
    rest += text;
    const keys: string[] = [];
    let end = (NEXT_ITEM.lastIndex = 0);
    for (let match = NEXT_ITEM.exec(rest); match; match = NEXT_ITEM.exec(rest)) {
      const [, separator, item] = match as unknown as [string, string, string];
      endsWithCursor = separator !== "," && /^\d+$/.test(item);
      if (endsWithCursor) cursor = item;
      else keys.push(unescapeQuoted(item));
      end = NEXT_ITEM.lastIndex;
    }
    rest = rest.slice(end);
    yield keys;
    if (rest.length > MAX_LINE_LENGTH) break;
  }
  refuseErrorReply(rest);
  if (rest.trim() && !(endsWithCursor && rest.trim() === ","))
    throw new UsageError("the dump is cut short, or is not the output of redis-cli --csv: see --input");
  if (cursor !== "0") onNotice(`a number that starts a line is read as a cursor: ${UNFINISHED_SCAN}`);
}
