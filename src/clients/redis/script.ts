import { bytesOf, toHex } from "./bytes.js";
import type { RedisCommands } from "./commands.js";
import { errorCodeOf, type Reply } from "./replies.js";

// Scripts are constants of this package, so this stays small. A digest that is under way is `undefined`.
const digests = new Map<string, string | undefined>();

async function storeDigest(source: string): Promise<void> {
  digests.set(source, undefined);
  try {
    digests.set(source, toHex(new Uint8Array(await crypto.subtle.digest("SHA-1", bytesOf(source)))));
  } catch {
    // A host without Web Crypto sends the whole script each time.
  }
}

/**
 * Runs Lua, by its digest where the server has seen it. `source` must be a constant: pass values in `args`.
 * `keys` get the client's prefix, and on a cluster they must share a slot.
 */
export function runScript(
  redis: Pick<RedisCommands, "evaluate">,
  source: string,
  keys: readonly string[],
  args: readonly string[] = [],
): Promise<Reply> {
  const digest = digests.get(source);
  if (digest === undefined) {
    // Waiting for the digest would let later commands overtake this one.
    if (!digests.has(source)) void storeDigest(source);
    return redis.evaluate("EVAL", source, keys, args);
  }
  return redis.evaluate("EVALSHA", digest, keys, args).catch((error: unknown) => {
    if (errorCodeOf(error) !== "NOSCRIPT") throw error;
    return redis.evaluate("EVAL", source, keys, args);
  });
}
