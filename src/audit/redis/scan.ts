import { bytesOf, toBuffer } from "../../clients/redis/bytes.js";
import type { RedisNode } from "../../clients/redis/commands.js";
import { startsWithPattern } from "../../clients/redis/scan.js";

const KEYS_PER_SCAN = 1000;
const KEYS_REMEMBERED = 10_000;

export interface ScannedKey {
  /** With U+FFFD for bytes that are not UTF-8. */
  text: string;
  /** For commands. */
  exact: string | Uint8Array;
}

/**
 * A node's keys, a page at a time. When its table shrinks, SCAN goes back over the buckets that it has just
 * read, so the latest keys are enough to drop repeats, and memory stays flat.
 */
export async function* scanPages(node: RedisNode, prefix: string): AsyncGenerator<ScannedKey[]> {
  const pattern = startsWithPattern([...bytesOf(prefix)]);
  let older = new Set<string>();
  let latest = new Set<string>();
  let cursor = "0";
  do {
    const [next, stored] = await node.scan(cursor, pattern, KEYS_PER_SCAN);
    cursor = next;
    const page: ScannedKey[] = [];
    for (const bytes of stored.map(toBuffer)) {
      const text = bytes.toString();
      const isBinary = text.includes("\ufffd");
      const identity = isBinary ? `\ufffd${bytes.toString("hex")}` : text;
      if (latest.has(identity) || older.has(identity)) continue;
      latest.add(identity);
      page.push({ text, exact: isBinary ? bytes : text });
    }
    if (latest.size > KEYS_REMEMBERED) [older, latest] = [latest, new Set()];
    yield page;
  } while (cursor !== "0");
}
