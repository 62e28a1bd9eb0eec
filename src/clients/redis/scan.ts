import { isUtf8 } from "node:buffer";
import type { RedisCommands } from "./commands.js";

const KEYS_PER_SCAN = 1000;

// Latin-1 maps bytes to characters one to one, so a binary prefix survives the escaping.
function startsWithPattern(prefix: Buffer): Buffer {
  return Buffer.from(`${prefix.toString("latin1").replace(/[\\*?[\]]/g, "\\$&")}*`, "latin1");
}

export async function* scanKeys(
  redis: RedisCommands,
  prefix: string,
  signal: AbortSignal | undefined,
): AsyncGenerator<string, void> {
  signal?.throwIfAborted();
  const pattern = startsWithPattern(Buffer.concat([redis.keyPrefix, Buffer.from(prefix)]));
  // SCAN repeats keys when the server resizes its table, and a key can move between masters.
  const seen = new Set<string>();
  for (const master of await redis.masters()) {
    let cursor = "0";
    do {
      signal?.throwIfAborted();
      const [next, page] = await master.scan(cursor, pattern, KEYS_PER_SCAN);
      cursor = next.toString();
      for (const stored of page) {
        const bytes = stored.subarray(redis.keyPrefix.length);
        // No store can name these. Decoding a binary key would give the name of another.
        if (!bytes.length || !isUtf8(bytes)) continue;
        const key = bytes.toString();
        if (seen.has(key)) continue;
        seen.add(key);
        yield key;
      }
    } while (cursor !== "0");
  }
}
