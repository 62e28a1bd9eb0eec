import { setTimeout as sleep } from "node:timers/promises";
import type { RedisNode } from "../../clients/redis/commands.js";

// Commands in larger batches live long enough to slow the garbage collector.
const MAX_BATCH = 128;
const BATCHES_PER_SECOND = 20;

/** Spaces out the commands of any number of nodes. */
export class Pace {
  #nextAt = 0;

  constructor(readonly commandsPerSecond = Infinity) {}

  /** How many items to start at once. Few wait for their turn, so a stall cannot end in a burst. */
  batchSize(commandsPerItem: number): number {
    return Math.min(MAX_BATCH, Math.ceil(this.commandsPerSecond / BATCHES_PER_SECOND / commandsPerItem));
  }

  limit(node: RedisNode): RedisNode {
    if (this.commandsPerSecond === Infinity) return node;
    return {
      scan: (...args) => this.#turn().then(() => node.scan(...args)),
      send: (...args) => this.#turn().then(() => node.send(...args)),
    };
  }

  async #turn(): Promise<void> {
    const now = performance.now();
    const at = Math.max(now, this.#nextAt);
    this.#nextAt = at + 1000 / this.commandsPerSecond;
    if (at > now) await sleep(Math.ceil(at - now));
  }
}
