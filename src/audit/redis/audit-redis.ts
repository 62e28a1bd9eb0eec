import type { RedisNode } from "../../clients/redis/commands.js";
import { errorCodeOf } from "../../clients/redis/replies.js";
import { chunks } from "../../support/chunks.js";
import { formatCount } from "../../support/terminal/numbers.js";
import type { Audit } from "../audit.js";
import type { AuditReport } from "../report.js";
import { allowsMemoryUsage, COMMANDS_PER_KEY, inspectKeys } from "./inspector.js";
import { openMasters, type OpenNode } from "./masters.js";
import { Pace } from "./pace.js";
import { createSampler } from "./sampler.js";
import { scanPages, type ScannedKey } from "./scan.js";

export interface RedisAuditOptions {
  inspects: boolean;
  /** Commands a second, over all nodes. */
  rate?: number | undefined;
  /** About how many keys to inspect. Every key is still counted. */
  sample?: number | undefined;
  onProgress: () => void;
  onNotice: (line: string) => void;
}

/** DBSIZE knows nothing of prefixes, and a user may lack it. Then the keys are listed an extra time. */
async function countKeys(node: RedisNode, audit: Audit): Promise<number> {
  try {
    if (audit.covers("")) return Number(await node.send("DBSIZE"));
  } catch (error) {
    if (errorCodeOf(error) === undefined) throw error;
  }
  let count = 0;
  for await (const page of scanPages(node, audit.commonPrefix))
    count += page.filter(({ text }) => audit.covers(text)).length;
  return count;
}

/** `undefined` where the sample would be every key. */
async function samplerFor(
  nodes: RedisNode[],
  audit: Audit,
  size: number,
): Promise<((key: string) => boolean) | undefined> {
  let total = 0;
  for (const node of nodes) total += await countKeys(node, audit);
  return total > size ? createSampler(size, total, (key) => audit.groupOf(key)) : undefined;
}

/** Feeds `audit` the keys of a Redis, or of every master of its cluster, and gives the report. */
export async function auditRedis(
  open: OpenNode,
  audit: Audit,
  options: RedisAuditOptions,
): Promise<AuditReport> {
  const { inspects, rate, sample, onProgress, onNotice } = options;
  const prefix = audit.commonPrefix;
  const pace = new Pace(rate);
  const nodes = await openMasters(async (address) => pace.limit(await open(address)), {
    prefix,
    pace,
    onNotice,
  });

  let hasMemory = inspects;
  for (const node of nodes) hasMemory &&= await allowsMemoryUsage(node, prefix);
  if (inspects && !hasMemory) onNotice("the server does not allow MEMORY USAGE, so memory is not reported");
  const isSampled = sample === undefined ? undefined : await samplerFor(nodes, audit, sample);
  const missed = { moved: 0, denied: 0 };

  async function inspect(node: RedisNode, batches: Iterable<ScannedKey[]>): Promise<void> {
    for (const keys of batches) {
      const outcomes = await inspectKeys(node, keys, hasMemory);
      outcomes.forEach((outcome, index) => {
        if (outcome === "vanished") return;
        if (typeof outcome === "string") missed[outcome]++;
        audit.add(keys[index]!.text, typeof outcome === "string" ? undefined : outcome);
      });
      onProgress();
    }
  }

  for (const node of nodes) {
    for await (const page of scanPages(node, prefix)) {
      const chosen: ScannedKey[] = [];
      for (const key of page) {
        if (inspects && audit.covers(key.text) && (isSampled?.(key.text) ?? true)) chosen.push(key);
        else audit.add(key.text);
      }
      const batches = chunks(chosen, { maxCount: pace.batchSize(COMMANDS_PER_KEY) });
      // Two take turns at the batches, so that the server answers one while the next is being written.
      await Promise.all([inspect(node, batches), inspect(node, batches)]);
      onProgress();
    }
  }

  if (missed.denied)
    onNotice(`counted but did not inspect ${formatCount(missed.denied, "key")} that this user may not read`);
  if (missed.moved)
    onNotice(
      `counted but did not inspect ${formatCount(missed.moved, "key")} in slots that are moving, so counts may be off`,
    );
  return audit.finish(inspects ? { isEstimate: isSampled !== undefined, hasMemory } : undefined);
}
