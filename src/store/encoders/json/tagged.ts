// What JSON lacks is written as `{ "$tag": content }`. A property name that starts with `$` gets another.
import { fromBase64, toBase64 } from "../../../support/base64.js";

/** Takes what `toData` returns. */
export function toTagged(data: unknown): unknown {
  if (data === undefined) return { $undefined: null };
  if (typeof data === "bigint") return { $bigint: String(data) };
  if (typeof data === "number" && !Number.isFinite(data)) return { $number: String(data) };
  if (typeof data !== "object" || data === null) return data;
  if (Array.isArray(data)) return data.map(toTagged);
  if (data instanceof Date) return { $date: Number.isNaN(data.getTime()) ? null : data.toISOString() };
  if (data instanceof Uint8Array) return { $bytes: toBase64(data) };
  if (data instanceof Map) return { $map: Array.from(data, toTagged) };
  if (data instanceof Set) return { $set: Array.from(data, toTagged) };
  return Object.fromEntries(
    Object.entries(data).map(([name, item]) => [name.startsWith("$") ? `$${name}` : name, toTagged(item)]),
  );
}

export function fromTagged(json: unknown): unknown {
  if (typeof json !== "object" || json === null) return json;
  if (Array.isArray(json)) return json.map(fromTagged);
  const entries = Object.entries(json);
  const tagged = entries.find(([name]) => name.startsWith("$") && !name.startsWith("$$"));
  if (!tagged) {
    return Object.fromEntries(
      entries.map(([name, item]) => [name.startsWith("$") ? name.slice(1) : name, fromTagged(item)]),
    );
  }
  if (entries.length > 1) throw new SyntaxError("A tag must be the only property of its object.");
  return revive(...tagged);
}

function revive(tag: string, content: unknown): unknown {
  if (content === null) {
    if (tag === "$undefined") return undefined;
    if (tag === "$date") return new Date(NaN);
  } else if (typeof content === "string") {
    if (tag === "$bigint" && /^-?\d+$/.test(content)) return BigInt(content);
    if (tag === "$number" && /^(NaN|-?Infinity)$/.test(content)) return Number(content);
    if (tag === "$date" && new Date(content).toISOString() === content) return new Date(content);
    if (tag === "$bytes") return fromBase64(content);
  } else if (Array.isArray(content)) {
    if (tag === "$set") return new Set(content.map(fromTagged));
    if (tag === "$map" && content.every(isPair)) {
      return new Map(content.map(([key, item]) => [fromTagged(key), fromTagged(item)]));
    }
  }
  throw new SyntaxError("Unknown or malformed tag.");
}

function isPair(entry: unknown): entry is [unknown, unknown] {
  return Array.isArray(entry) && entry.length === 2;
}
