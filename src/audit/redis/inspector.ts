// TYPE, PTTL and MEMORY USAGE read no value, and leave a key's idle time alone.
import type { RedisNode } from "../../clients/redis/commands.js";
import { errorCodeOf } from "../../clients/redis/replies.js";
import { reasonOf } from "../../support/reason.js";
import type { KeyFacts } from "../tally.js";
import type { ScannedKey } from "./scan.js";

export const COMMANDS_PER_KEY = 3;

// PTTL's answers for a key that never expires, and for one that is not there.
const NO_TTL = "-1";
const NO_KEY = "-2";

/** Why there are no facts about a key that SCAN listed. */
export type NoFacts = "vanished" | "moved" | "denied";

function excuseIn(error: unknown): NoFacts | undefined {
  const code = errorCodeOf(error);
  if (code === "MOVED" || code === "ASK") return "moved";
  return code === "NOPERM" && /to access\b.*\bkey/.test(reasonOf(error)) ? "denied" : undefined;
}

/** Hosts deny the command to the user, rename it or lack it. The probe has no real key for an error to quote. */
export async function allowsMemoryUsage(node: RedisNode, prefix: string): Promise<boolean> {
  try {
    await node.send("MEMORY", ["USAGE", `${prefix}0`]);
    return true;
  } catch (error) {
    const code = errorCodeOf(error);
    if (excuseIn(error)) return true;
    if (code === "NOPERM" || code === "ERR") return false;
    throw error;
  }
}

export function inspectKey(
  node: RedisNode,
  { exact }: ScannedKey,
  hasMemory: boolean,
): Promise<KeyFacts | NoFacts> {
  const args = [exact];
  return Promise.all([
    node.send("TYPE", args),
    node.send("PTTL", args),
    hasMemory ? node.send("MEMORY", ["USAGE", exact]) : undefined,
  ]).then(
    ([type, ttl, bytes]) => {
      if (type === "none" || ttl === NO_KEY || bytes === null) return "vanished";
      return {
        type: type as string,
        ttlMs: ttl === NO_TTL ? null : Number(ttl),
        bytes: hasMemory ? Number(bytes) : null,
      };
    },
    (error: unknown) => {
      const excuse = excuseIn(error);
      if (!excuse) throw error;
      return excuse;
    },
  );
}
