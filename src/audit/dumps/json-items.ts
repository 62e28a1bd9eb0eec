// Cuts a stream of JSON into the items of its lists, so that a list of any length fits in memory.
import { reasonOf } from "../../support/reason.js";
import { UsageError } from "../../support/usage-error.js";
import { refuseErrorReply } from "./redis-cli.js";

/** A whole string, a quote whose string has yet to end, or punctuation. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|["[\]{},]/gs;

/** The members that hold the list in DynamoDB's, Workers KV's and Cloudflare's API's replies. */
export const LIST_MEMBER = /"(?:Items|keys|result)"\s*:\s*\[/;
const ENDS_WITH_LIST_MEMBER = new RegExp(`${LIST_MEMBER.source}$`);

const MAX_ITEM_LENGTH = 16 * 1024 * 1024;

/** An item of a list or, once it ends, a whole document with that list emptied. */
export type JsonPart = { item: unknown; index: number } | { document: unknown };

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new UsageError(`the dump is not valid JSON (${reasonOf(error).replace(/\s+/g, " ")}): see --input`);
  }
}

/** The list is the document itself, or a `LIST_MEMBER` of it. Documents may follow one another. */
export async function* readJsonParts(texts: AsyncIterable<string>): AsyncGenerator<JsonPart[]> {
  let pending = "";
  let scanned = 0;
  let outline = "";
  let depth = 0;
  let listDepth: number | undefined;
  let index = 0;

  for await (const text of texts) {
    pending += text;
    const parts: JsonPart[] = [];
    let start = 0;
    TOKEN.lastIndex = scanned;
    for (let match = TOKEN.exec(pending); match && match[0] !== '"'; match = TOKEN.exec(pending)) {
      const [token] = match;
      scanned = TOKEN.lastIndex;
      if (depth === listDepth && (token === "," || token === "]")) {
        const item = pending.slice(start, match.index);
        if (item.trim() || index || token === ",") parts.push({ item: parse(item), index: index++ });
        start = token === "," ? scanned : match.index;
        if (token === "]") listDepth = undefined;
      }
      if (token === "[" || token === "{") depth++;
      if (token === "[" && listDepth === undefined && depth <= 2) {
        const before = pending.slice(start, scanned);
        if (depth === 1 || ENDS_WITH_LIST_MEMBER.test(before)) {
          outline += before;
          [start, listDepth, index] = [scanned, depth, 0];
        }
      }
      if ((token === "]" || token === "}") && --depth <= 0) {
        parts.push({ document: parse((outline + pending.slice(start, scanned)).trimStart()) });
        [start, outline] = [scanned, ""];
      }
    }
    pending = pending.slice(start);
    scanned -= start;
    if (pending.length > MAX_ITEM_LENGTH)
      throw new UsageError("the dump is JSON, but no list of keys: see --input");
    yield parts;
  }
  refuseErrorReply(pending);
  if (depth || pending.trim()) throw new UsageError("the dump is cut short, or is not JSON: see --input");
}
