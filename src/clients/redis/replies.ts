import { reasonOf } from "../../support/reason.js";

/**
 * A reply in RESP2's shape, the same on every client: a map or a list of pairs is one flat list, and a
 * number is its digits. Text is exact, but for bytes that are not UTF-8, which become U+FFFD.
 * Clients round an integer reply near 2^53 and beyond, so have a script return such a number as a string.
 * ioredis 4 drops a field named `__proto__` from HGETALL, but not from HSCAN or HMGET.
 */
export type Reply = string | null | Reply[];

// RESP3 nests each member with its score or value.
const PAIR_COMMANDS = /^(?:Z(?:REV)?RANGE(?:BYSCORE)?|ZPOP(?:MIN|MAX)|ZRANDMEMBER|HRANDFIELD)$/;

function toText(reply: unknown): Reply {
  if (typeof reply === "string" || reply === null) return reply;
  if (reply === Infinity) return "inf";
  if (reply === -Infinity) return "-inf";
  if (typeof reply === "number" || typeof reply === "bigint") return String(reply);
  if (typeof reply === "boolean") return reply ? "1" : "0";
  if (Array.isArray(reply)) return reply.map(toText);
  if (ArrayBuffer.isView(reply)) return (reply as Buffer).toString();
  // A script's `redis.error_reply` inside a list.
  if (reply instanceof Error) throw reply;
  if (typeof reply === "object") return Object.entries(reply).flat().map(toText);
  throw new Error("The Redis client gave no reply");
}

export function toReply(command: string, raw: unknown): Reply {
  const reply = toText(raw);
  if (!Array.isArray(reply) || !Array.isArray(reply[0]) || !PAIR_COMMANDS.test(command)) return reply;
  // `flat` takes several times as long.
  const items: Reply[] = [];
  for (const pair of reply as Reply[][]) items.push(pair[0]!, pair[1]!);
  return items;
}

/** The word that starts an error from the server, such as `NOSCRIPT`. A client's own errors have none. */
export function errorCodeOf(error: unknown): string | undefined {
  return /^[A-Z]{3,}(?= |$)/.exec(reasonOf(error))?.[0];
}
