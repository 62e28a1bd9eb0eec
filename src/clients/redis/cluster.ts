import { reasonOf } from "../../support/reason.js";
import { textOf } from "./bytes.js";
import type { RedisCommands, RedisNode } from "./commands.js";
import { errorCodeOf, type Reply } from "./replies.js";

// Enough that one of them all but surely lies on another shard.
const PROBE_KEYS = 32;

type SlotRange = [first: string, last: string, master: [host: string | null, port: string, id: string]];

export interface MasterAddress {
  /** Empty where the cluster does not know it, and the host of the node that was asked applies. */
  host: string;
  port: number;
}

/** The masters in a reply to `CLUSTER SLOTS`. */
export function mastersIn(slots: Reply): MasterAddress[] {
  const byId = new Map<string, MasterAddress>();
  for (const [, , [host, port, id]] of slots as SlotRange[])
    byId.set(id, { host: host ?? "", port: Number(port) });
  return [...byId.values()];
}

/** Keys that start with the same `{tag}` lie in one slot. */
function hasHashTag(prefix: string): boolean {
  return /^[^{]*\{[^}]+\}/.test(prefix);
}

async function isRedirected(redis: RedisCommands, prefix: string): Promise<boolean> {
  const probes = Array.from({ length: PROBE_KEYS }, (_, index) => redis.exists([prefix + index]));
  const outcomes = await Promise.allSettled(probes);
  return outcomes.some((outcome) => outcome.status === "rejected" && errorCodeOf(outcome.reason) === "MOVED");
}

async function hasOtherShards(redis: RedisCommands, node: RedisNode, prefix: string): Promise<boolean> {
  try {
    const masters = mastersIn(await node.send("CLUSTER", ["SLOTS"]));
    if (masters.length > 1 && !hasHashTag((textOf(redis.keyPrefix) ?? "") + prefix)) return true;
  } catch (error) {
    if (reasonOf(error).includes("cluster support disabled")) return false;
  }
  // The user may not ask, or one master holds all these keys and it may not be this node.
  return isRedirected(redis, prefix);
}

/** The nodes that between them hold every key with this prefix. Rejects if the client cannot reach them all. */
export async function nodesHolding(redis: RedisCommands, prefix: string): Promise<RedisNode[]> {
  const nodes = await redis.masters();
  if (redis.topology === "single" && (await hasOtherShards(redis, nodes[0]!, prefix))) {
    throw new Error(
      "This server is one node of a Redis Cluster, and other nodes hold keys too: use a Cluster client",
    );
  }
  return nodes;
}
