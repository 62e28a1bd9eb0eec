import { type MasterAddress, mastersIn } from "../../clients/redis/cluster.js";
import type { RedisNode } from "../../clients/redis/commands.js";
import { errorCodeOf } from "../../clients/redis/replies.js";
import { chunks } from "../../support/chunks.js";
import { reasonOf } from "../../support/reason.js";
import type { Pace } from "./pace.js";

const SLOTS = 16_384;
// Enough that one of them all but surely lies on another shard.
const FIRST_PROBES = 32;
// Every slot is hit long before this, unless the prefix has a hash tag and so only one can be.
const MAX_PROBE_NUMBER = 500_000;

/** Connects to the server in the URL or, with its credentials, to another node of its cluster. */
export type OpenNode = (address?: MasterAddress) => Promise<RedisNode>;

/** CRC-16/XMODEM of the key, or of its `{tag}`. */
function slotOf(key: string): number {
  let crc = 0;
  for (const byte of Buffer.from(/^[^{]*\{([^}]+)\}/.exec(key)?.[1] ?? key)) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = (crc & 0x8000 ? (crc << 1) ^ 0x1021 : crc << 1) & 0xffff;
  }
  return crc % SLOTS;
}

function* keyInEachSlot(prefix: string): Generator<string> {
  const seen = new Set<number>();
  for (let number = 0; seen.size < SLOTS && number < MAX_PROBE_NUMBER; number++) {
    const slot = slotOf(prefix + number);
    if (!seen.has(slot)) yield prefix + number;
    seen.add(slot);
  }
}

/** Who has the key's slot: `"here"`, another node's `host:port`, or `"hidden"` from this user. */
async function ownerOf(node: RedisNode, key: string): Promise<string> {
  try {
    await node.send("TYPE", [key]);
    return "here";
  } catch (error) {
    const code = errorCodeOf(error);
    if (code === "MOVED") return reasonOf(error).split(" ")[2]!;
    if (code === "ASK") return "here";
    if (code === "NOPERM" || code === "ERR") return "hidden";
    throw error;
  }
}

async function ownersOf(node: RedisNode, keys: Iterable<string>, pace: Pace): Promise<Set<string>> {
  const owners = new Set<string>();
  for (const batch of chunks(keys, { maxCount: pace.batchSize(1) })) {
    for (const owner of await Promise.all(batch.map((key) => ownerOf(node, key)))) owners.add(owner);
  }
  return owners;
}

function addressOf(owner: string): MasterAddress {
  const colon = owner.lastIndexOf(":");
  return { host: owner.slice(0, colon), port: Number(owner.slice(colon + 1)) };
}

/** The nodes that between them hold every key with the prefix. */
export async function openMasters(
  open: OpenNode,
  { prefix, pace, onNotice }: { prefix: string; pace: Pace; onNotice: (line: string) => void },
): Promise<RedisNode[]> {
  const given = await open();
  try {
    const masters = mastersIn(await given.send("CLUSTER", ["SLOTS"]));
    if (masters.length > 1) return await openEach(masters, open);
  } catch (error) {
    if (errorCodeOf(error) === undefined) throw error;
    if (reasonOf(error).includes("cluster support disabled")) return [given];
  }

  // A user with only `+@read` may not ask for the slots, but is still redirected to their owners.
  const isElsewhere = (owner: string): boolean => owner !== "here" && owner !== "hidden";
  const firstKeys = Array.from({ length: FIRST_PROBES }, (_, number) => prefix + number);
  let owners = await ownersOf(given, firstKeys, pace);
  if ([...owners].some(isElsewhere)) owners = await ownersOf(given, keyInEachSlot(prefix), pace);
  if (owners.has("hidden"))
    onNotice(
      "this user may not run CLUSTER SLOTS: if the server is part of a Cluster, keys on other nodes may be missing",
    );
  const others = await openEach([...owners].filter(isElsewhere).map(addressOf), open);
  return owners.has("here") || !others.length ? [given, ...others] : others;
}

/** One at a time, so that none is still connecting when another fails. */
async function openEach(addresses: MasterAddress[], open: OpenNode): Promise<RedisNode[]> {
  const nodes = [];
  for (const address of addresses) nodes.push(await open(address));
  return nodes;
}
