// What JSON lacks is written as `{ "$tag": content }`. A property name that starts with `$` gets another.
import { fromBase64, toBase64 } from "../../../support/base64.js";
import { Instance } from "../../encoding/data.js";
import type { Classes } from "./classes.js";

/** Takes what `toData` returns. */
export function toTagged(data: unknown): unknown {
  if (data === undefined) return { $undefined: null };
  if (typeof data === "bigint") return { $bigint: String(data) };
  if (typeof data === "number" && !Number.isFinite(data)) return { $number: String(data) };
  if (typeof data !== "object" || data === null) return data;
  if (Array.isArray(data)) return data.map(toTagged);
  if (data instanceof Instance) return { $class: [data.name, toTagged(data.data)] };
  if (data instanceof Date) return { $date: Number.isNaN(data.getTime()) ? null : data.toISOString() };
  if (data instanceof Uint8Array) return { $bytes: toBase64(data) };
  if (data instanceof Map) return { $map: Array.from(data, toTagged) };
  if (data instanceof Set) return { $set: Array.from(data, toTagged) };
  return Object.fromEntries(
    Object.entries(data).map(([name, item]) => [name.startsWith("$") ? `$${name}` : name, toTagged(item)]),
  );
}

export function fromTagged(json: unknown, classes: Classes): unknown {
  if (typeof json !== "object" || json === null) return json;
  if (Array.isArray(json)) return json.map((item) => fromTagged(item, classes));
  const entries = Object.entries(json);
  const tagged = entries.find(([name]) => name.startsWith("$") && !name.startsWith("$$"));
  if (!tagged) {
    return Object.fromEntries(
      entries.map(([name, item]) => [name.startsWith("$") ? name.slice(1) : name, fromTagged(item, classes)]),
    );
  }
  if (entries.length > 1) throw new SyntaxError("A tag must be the only property of its object.");
  return revive(...tagged, classes);
}

function revive(tag: string, content: unknown, classes: Classes): unknown {
  if (content === null) {
    if (tag === "$undefined") return undefined;
    if (tag === "$date") return new Date(NaN);
  } else if (typeof content === "string") {
    if (tag === "$bigint" && /^-?\d+$/.test(content)) return BigInt(content);
    if (tag === "$number" && /^(NaN|-?Infinity)$/.test(content)) return Number(content);
    if (tag === "$date" && new Date(content).toISOString() === content) return new Date(content);
    if (tag === "$bytes") return fromBase64(content);
  } else if (Array.isArray(content)) {
    const read = (item: unknown): unknown => fromTagged(item, classes);
    if (tag === "$set") return new Set(content.map(read));
    if (tag === "$map" && content.every(isPair)) {
      return new Map(content.map(([key, item]) => [read(key), read(item)]));
    }
    if (tag === "$class" && isPair(content) && typeof content[0] === "string") {
      return classes.read(content[0], read(content[1]));
    }
  }
  throw new SyntaxError("Unknown or malformed tag.");
}

function isPair(entry: unknown): entry is [unknown, unknown] {
  return Array.isArray(entry) && entry.length === 2;
}
