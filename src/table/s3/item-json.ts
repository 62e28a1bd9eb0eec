// Items as ordinary JSON. What JSON lacks is an object with one tag, such as `{ "$binary": "AQI=" }`.
// A user's own name that looks like a tag gets one more `$`.
import { fromBase64, toBase64 } from "../../support/base64.js";
import type { Attribute, Item } from "../items/attribute.js";

const TAG = /^\$(number|binary|strings|numbers|binaries)$/;
const LIKE_TAG = /^\$+(number|binary|strings|numbers|binaries)$/;
const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.e+-]*/gis;

const decoder = new TextDecoder("utf-8", { fatal: true });

const survivesDouble = (text: string): boolean => String(Number(text)) === text;
function writeValue(value: Attribute): unknown {
  if ("S" in value) return value.S;
  if ("N" in value) return survivesDouble(value.N) ? Number(value.N) : { $number: value.N };
  if ("BOOL" in value) return value.BOOL;
  if ("L" in value) return value.L.map(writeValue);
  if ("M" in value) return writeMap(value.M);
  if ("B" in value) return { $binary: toBase64(value.B) };
  if ("SS" in value) return { $strings: value.SS };
  if ("NS" in value) return { $numbers: value.NS };
  if ("BS" in value) return { $binaries: value.BS.map(toBase64) };
  return null;
}

function writeMap(item: Item): object {
  return Object.fromEntries(
    Object.entries(item).map(([name, value]) => [LIKE_TAG.test(name) ? `$${name}` : name, writeValue(value)]),
  );
}

function malformed(): never {
  throw new SyntaxError("A tagged value is malformed");
}

const readText = (value: unknown): string => (typeof value === "string" ? value : malformed());
const readNumber = (value: unknown): string => (NUMBER.test(readText(value)) ? readText(value) : malformed());
const readBytes = (value: unknown): Uint8Array => fromBase64(readText(value));
const readMembers = (value: unknown): unknown[] =>
  Array.isArray(value) && value.length ? value : malformed();

function readTagged(tag: string, value: unknown): Attribute {
  if (tag === "$number") return { N: readNumber(value) };
  if (tag === "$binary") return { B: readBytes(value) };
  if (tag === "$strings") return { SS: readMembers(value).map(readText) };
  if (tag === "$numbers") return { NS: readMembers(value).map(readNumber) };
  return { BS: readMembers(value).map(readBytes) };
}

function readValue(value: unknown): Attribute {
  if (typeof value === "string") return { S: value };
  if (typeof value === "number") return { N: String(value) };
  if (typeof value === "boolean") return { BOOL: value };
  if (value === null) return { NULL: true };
  if (Array.isArray(value)) return { L: value.map(readValue) };
  const entries = Object.entries(value as Record<string, unknown>);
  const tagged = entries.find(([name]) => TAG.test(name));
  if (tagged) return entries.length === 1 ? readTagged(...tagged) : malformed();
  return {
    M: Object.fromEntries(
      entries.map(([name, member]) => [LIKE_TAG.test(name) ? name.slice(1) : name, readValue(member)]),
    ),
  };
}

export function itemToJson(item: Item): string {
  return JSON.stringify(writeMap(item));
}

/** Throws if `body` is not an item. */
export function itemFromJson(body: Uint8Array): Item {
  // Another program may write a bare number that `JSON.parse` would round.
  const json = decoder
    .decode(body)
    .replace(STRING_OR_NUMBER, (token) =>
      token.startsWith('"') || survivesDouble(token) ? token : `{"$number":"${token}"}`,
    );
  const value = readValue(JSON.parse(json));
  if ("M" in value) return value.M;
  throw new SyntaxError("The JSON is not an object");
}
