// TYPE, PTTL and MEMORY USAGE read no value, and leave a key's idle time alone.
import type { RedisNode } from "../../clients/redis/commands.js";
import { errorCodeOf, type Reply } from "../../clients/redis/replies.js";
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

function factsIn(
  type: Reply | undefined,
  ttl: Reply | undefined,
  bytes: Reply | undefined,
): KeyFacts | NoFacts {
  if (type === "none" || ttl === NO_KEY || bytes === null) return "vanished";
  return {
    type: type as string,
    ttlMs: ttl === NO_TTL ? null : Number(ttl),
    bytes: bytes === undefined ? null : Number(bytes),
  };
}

function excuseOrThrow(error: unknown): NoFacts {
  const excuse = excuseIn(error);
  if (!excuse) throw error;
  return excuse;
}

/** Sends every command before it waits for any. */
export async function inspectKeys(
  node: RedisNode,
  keys: ScannedKey[],
  hasMemory: boolean,
): Promise<(KeyFacts | NoFacts)[]> {
  const types: Promise<Reply>[] = [];
  const ttls: Promise<Reply>[] = [];
  const sizes: Promise<Reply>[] = [];
  for (const { exact } of keys) {
    types.push(node.send("TYPE", [exact]));
    ttls.push(node.send("PTTL", [exact]));
    if (hasMemory) sizes.push(node.send("MEMORY", ["USAGE", exact]));
  }
  try {
    const [type, ttl, size] = await Promise.all([Promise.all(types), Promise.all(ttls), Promise.all(sizes)]);
    return keys.map((_, index) => factsIn(type[index], ttl[index], size[index]));
  } catch {
    // Waiting key by key is slower, but tells whose command failed.
    return Promise.all(
      keys.map((_, index) =>
        Promise.all([types[index], ttls[index], sizes[index]]).then(
          (replies) => factsIn(...replies),
          excuseOrThrow,
        ),
      ),
    );
  }
}
