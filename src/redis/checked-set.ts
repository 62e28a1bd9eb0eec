// A plain SET replaces a key of any type, and with NX takes it for a string that exists. With GET it fails instead.
import type { RedisCommands } from "../clients/redis/commands.js";
import type { Reply } from "../clients/redis/replies.js";
import { runScript } from "../clients/redis/script.js";
import { reasonOf } from "../support/reason.js";

// GETRANGE fails on another type too. 64 bytes are enough to tell a lock's token.
const SET_BY_SCRIPT = `
local start = redis.call("GETRANGE", KEYS[1], 0, 63)
if redis.call("SET", KEYS[1], unpack(ARGV)) then return false end
return start`;

// GET sends back the old value, which is likely to be as long as the new one. A script spares that.
const LONG_TEXT = 1024;

// Before version 7, Redis refuses GET beside NX.
const refusingGet = new WeakSet<RedisCommands>();

/** `args` are the text and SET's options. With NX, it gives `null` if it wrote, or else how the old text starts. */
export function checkedSet(redis: RedisCommands, key: string, args: readonly string[]): Promise<Reply> {
  // A service may differ from Redis in its options, and beside its HTTP request a script costs nothing.
  if (args[0]!.length > LONG_TEXT || redis.topology === "service" || refusingGet.has(redis))
    return runScript(redis, SET_BY_SCRIPT, [key], args);
  return redis.send("SET", key, [...args, "GET"]).catch((error: unknown) => {
    if (reasonOf(error) !== "ERR syntax error") throw error;
    refusingGet.add(redis);
    return checkedSet(redis, key, args);
  });
}
