// Typed Redis structures beside hand-written ioredis. It prints the table of docs/redis.md.
import { deepStrictEqual } from "node:assert";
import { Redis } from "ioredis";
import { launch } from "../scripts/servers/launch.js";
import { type Operation, pairsOn } from "./redis/pairs.js";
import { median } from "./support/compare.js";
import { printMachine, printTable } from "./support/report.js";

const IDS = 512;
const IN_FLIGHT = 64;
// A round of single calls is short, so it takes more of them to even out the scheduler.
const ROUNDS = { single: 301, together: 41 };
const WARM_UP_ROUNDS = 8;

/** The milliseconds that a number of calls take, shared among `callers`. */
async function time(operation: Operation, callers: number): Promise<number> {
  let left = callers === 1 ? 32 : 8 * IN_FLIGHT;
  const start = performance.now();
  async function caller(): Promise<void> {
    while (left > 0) await operation(left-- % IDS);
  }
  await Promise.all(Array.from({ length: callers }, caller));
  return performance.now() - start;
}

/** The typed call's throughput over the hand-written one's, as the median of alternating rounds. */
async function ratioOf(
  typed: Operation,
  byHand: Operation,
  callers: number,
  prepare?: Operation,
): Promise<string> {
  const rounds = callers === 1 ? ROUNDS.single : ROUNDS.together;
  const ratios: number[] = [];
  for (let round = -WARM_UP_ROUNDS; round < rounds; round++) {
    const times = new Map<Operation, number>();
    for (const operation of round % 2 ? [typed, byHand] : [byHand, typed]) {
      if (prepare) await time(prepare, callers);
      times.set(operation, await time(operation, callers));
    }
    if (round >= 0) ratios.push(times.get(byHand)! / times.get(typed)!);
  }
  return median(ratios).toFixed(2);
}

const server = await launch("redis");
const clients = [new Redis(server.url), new Redis(server.url)] as const;
try {
  const rows: string[][] = [];
  const asked = process.argv.slice(2);
  for (const { name, peer, typed, byHand, prepare, isRead } of pairsOn(...clients)) {
    if (asked.length && !asked.some((part) => name.includes(part))) continue;
    await clients[0].flushall();
    if (isRead) {
      await time(prepare!, IN_FLIGHT);
      deepStrictEqual(await typed(0), await byHand(0));
    }
    const before = isRead ? undefined : prepare;
    // The larger rounds come first, so that the engine has optimised both sides before the short ones.
    const together = await ratioOf(typed, byHand, IN_FLIGHT, before);
    rows.push([`\`${name}\``, peer, await ratioOf(typed, byHand, 1, before), together]);
  }
  printMachine();
  printTable(
    "Throughput over hand-written ioredis",
    ["Call", "By hand", "One at a time", `${IN_FLIGHT} at once`],
    rows,
  );
} finally {
  for (const client of clients) client.disconnect();
  await server.remove();
}
