import { bytesOf, textOf } from "./bytes.js";
import { nodesHolding } from "./cluster.js";
import type { RedisCommands } from "./commands.js";

const KEYS_PER_SCAN = 1000;

/** Works on bytes, since a client's prefix can be binary. */
export function startsWithPattern(prefix: number[]): Uint8Array {
  const special = bytesOf("\\*?[]");
  const escaped = prefix.flatMap((byte) => (special.includes(byte) ? [...bytesOf("\\"), byte] : byte));
  return Uint8Array.from([...escaped, ...bytesOf("*")]);
}

export async function* scanKeys(
  redis: RedisCommands,
  prefix: string,
  signal: AbortSignal | undefined,
): AsyncGenerator<string, void> {
  signal?.throwIfAborted();
  const pattern = startsWithPattern([...redis.keyPrefix, ...bytesOf(prefix)]);
  // SCAN repeats keys when the server resizes its table, and a key can move between masters.
  const seen = new Set<string>();
  for (const node of await nodesHolding(redis, prefix)) {
    let cursor = "0";
    do {
      signal?.throwIfAborted();
      const [next, page] = await node.scan(cursor, pattern, KEYS_PER_SCAN);
      cursor = next;
      for (const stored of page) {
        const key = textOf(stored.subarray(redis.keyPrefix.length));
        // No store can name an empty or a binary key.
        if (!key || seen.has(key)) continue;
        seen.add(key);
        yield key;
      }
    } while (cursor !== "0");
  }
}
