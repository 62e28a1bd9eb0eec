// A backend may be anyone's code, and a reply of the wrong type would otherwise pass for a value or a miss.
import { typeName } from "../../core/internal.js";

export type MaybeBytes = Uint8Array | undefined;

/** `null` counts as a miss, since that is what most clients give for one. */
export function checkedReply(reply: unknown): MaybeBytes {
  if (reply === undefined || reply === null) return undefined;
  if (reply instanceof Uint8Array || typeName(reply) === "Uint8Array") return reply as Uint8Array;
  throw new TypeError(`it must give a Uint8Array or undefined, not this ${typeName(reply)}`);
}

export function checkedReplies(replies: unknown, keyCount: number): MaybeBytes[] {
  if (!Array.isArray(replies)) throw new TypeError(`it must give an array, not this ${typeName(replies)}`);
  if (replies.length !== keyCount) throw new Error(`it gave ${replies.length} results for ${keyCount} keys`);
  return Array.from(replies, checkedReply);
}
