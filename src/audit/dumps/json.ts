// A list of strings, SCAN replies from `redis-cli --json`, `wrangler kv key list` and `aws dynamodb scan`.
import { isObject } from "../../core/internal.js";
import { formatCount } from "../../support/terminal/numbers.js";
import { UsageError } from "../../support/usage-error.js";
import { LIST_MEMBER, readJsonParts } from "./json-items.js";
import {
  isKeyName,
  listNames,
  MAX_PREAMBLE_LINES,
  type ReaderContext,
  type Sample,
  type TextFrom,
} from "./reader.js";
import { UNFINISHED_SCAN } from "./redis-cli.js";

type Members = Record<string, unknown>;

const STRING = /"[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*(?:"|\\?$)/g;
const INDENTED = /^\s*[[{][ \t]*[\r\n]\s*(?:"|\{\s*["}]|\[\s*"|\])/;
const SCAN_REPLY = /^\s*\[\s*"\d+",\s*\[/;
const LIST_OF_NAMESPACED_KEYS = /^\[\s*"[^":]*:[^"]*"(?:\s*,\s*"[^":]*:[^"]*")*\s*\]$/;
const NAMED_ITEMS = /^\[\s*\{\s*"name"\s*:/;
const PAGE_OF_ITEMS = new RegExp(String.raw`^\{"Item":|${LIST_MEMBER.source}\s*[{\]]`);

/** The line where indented JSON starts. Wrangler may print warnings above its list. */
function indentedStart({ text, lines }: Sample): number {
  return lines.slice(0, MAX_PREAMBLE_LINES).findIndex(({ offset }) => INDENTED.test(text.slice(offset)));
}

/** A key can be JSON itself, so lines of JSON that are no known list are `"doubtful"`. */
export function resemblesJson(sample: Sample): boolean | "doubtful" {
  const { text, lines } = sample;
  if (indentedStart(sample) >= 0) return true;
  if (!/^\s*(?:\[\s*(?:"|\{\s*"|\])|\{\s*")/.test(text)) return false;
  const outline = text.replace(STRING, "").replace(/true|false|null/g, "");
  // The sample may end inside a word.
  if (/[^\s[\]{},:\d.eE+-]|[\]}]:/.test(sample.isWhole ? outline : outline.slice(0, -5))) return false;

  const first = lines[0]!.text.trim();
  const isOneDocument = lines.length === 1 || !/[\]}]$/.test(first);
  if (first.startsWith("{"))
    return PAGE_OF_ITEMS.test(first) || (isOneDocument && LIST_MEMBER.test(text)) || "doubtful";
  const isReply = SCAN_REPLY.test(first) || LIST_OF_NAMESPACED_KEYS.test(first) || NAMED_ITEMS.test(first);
  return isOneDocument || isReply || "doubtful";
}

/** Whether a list on one line follows what may be a tool's banner. */
export function endsWithJsonList({ lines }: Sample): boolean {
  const last = lines.at(-1)!.text.trim();
  return lines.length <= MAX_PREAMBLE_LINES && /^\[(?:\{?".*)?\]$/.test(last);
}

/** DynamoDB wraps each value in its type, as in `{ "S": "user:1" }`. */
function textOf(value: unknown): string | undefined {
  const text = isObject(value) ? (value.S ?? value.N) : value;
  return typeof text === "string" ? text : undefined;
}

function keyField(item: Members, { column, onNotice }: ReaderContext): string {
  const names = Object.keys(item);
  const keyNames = names.filter(isKeyName);
  let field = column ?? (names.length === 1 ? names[0] : keyNames.length === 1 ? keyNames[0] : undefined);
  if (!keyNames.length && typeof item.name === "string") field ??= "name";
  if (field === undefined) {
    const format = Object.values(item).every(isObject) ? "DynamoDB JSON" : "JSON";
    throw new UsageError(
      `the dump is ${format} whose items have ${listNames(names)}: name the one with the keys in --column`,
    );
  }
  const sortKey = names.find((name) => /^sk$/i.test(name));
  if (sortKey && column === undefined)
    onNotice(`read "${field}" of each item: for sort keys, pass --column ${sortKey}`);
  return field;
}

export async function* readJson(from: TextFrom, context: ReaderContext): AsyncGenerator<string[]> {
  const { sample, onNotice } = context;
  const preamble = Math.max(0, indentedStart(sample));
  if (preamble) onNotice(`skipped ${formatCount(preamble, "line")} above the JSON`);

  let field: string | undefined;
  let kind: string | undefined;
  let items = 0;
  let keyless = 0;
  let keys: string[] = [];
  let possibleCursor: string | undefined;
  let unfinished: string | undefined;

  function take(item: unknown): void {
    kind ??= typeof item;
    if (isObject(item) ? kind === "string" : typeof item === "string" && kind === "object")
      throw new UsageError("the dump is JSON, but its list mixes strings and objects: see --input");
    if (typeof item === "string") return void keys.push(item);
    if (!isObject(item) || Array.isArray(item))
      throw new UsageError("the dump is JSON, but its list holds something other than strings or objects");
    field ??= keyField(item, context);
    const key = textOf(item[field]);
    items++;
    if (key === undefined) keyless++;
    else keys.push(key);
  }

  function takeDocument(document: Members): void {
    if (Array.isArray(document)) return;
    if (![document.Items, document.keys, document.result].some(Array.isArray))
      return take(document.Item ?? document);
    const hasMore = document.NextToken ?? document.LastEvaluatedKey ?? document.list_complete === false;
    unfinished = hasMore
      ? "the JSON ends with a token for a next page, so the dump lacks some keys"
      : undefined;
  }

  let hasEscapedBytes = false;
  for await (const parts of readJsonParts(from(sample.lines[preamble]?.offset ?? 0))) {
    for (const part of parts) {
      const cursor = possibleCursor;
      possibleCursor = undefined;
      if (cursor !== undefined && "item" in part && Array.isArray(part.item)) {
        part.item.forEach(take);
        unfinished = cursor === "0" ? undefined : UNFINISHED_SCAN;
        continue;
      }
      if (cursor !== undefined) take(cursor);
      if ("document" in part) takeDocument(part.document as Members);
      else if (!part.index && typeof part.item === "string" && /^\d+$/.test(part.item))
        possibleCursor = part.item;
      else take(part.item);
    }
    hasEscapedBytes ||= keys.some((key) => /\\x[\da-f]{2}/.test(key));
    yield keys;
    keys = [];
  }
  if (keyless && keyless === items)
    throw new UsageError(`no item of the JSON has text in "${field}": see --column`);
  if (keyless) onNotice(`skipped ${formatCount(keyless, "item")} of the JSON with no text in "${field}"`);
  if (hasEscapedBytes)
    onNotice("some keys hold \\x escapes, which are read as they stand: use --json, not --quoted-json");
  if (unfinished) onNotice(unfinished);
}
