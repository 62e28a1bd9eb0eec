import { deepStrictEqual } from "node:assert";
import { median } from "../support/compare.js";
import { printTable } from "../support/report.js";
import type { Contender } from "./contenders.js";
import { records } from "./workload.js";

const IN_FLIGHT = 64;
const ROUNDS = 31;
const WARM_UP_ROUNDS = 8;
const SLICE_MS = 12;

type Operation = (contender: Contender, record: (typeof records)[number]) => Promise<unknown>;
const get: Operation = (contender, { id }) => contender.get(id);
const set: Operation = (contender, { id, profile }) => contender.set(id, profile);

const workloads = [
  { title: "get", operation: get, callers: 1 },
  { title: "set", operation: set, callers: 1 },
  { title: `get ×${IN_FLIGHT}`, operation: get, callers: IN_FLIGHT },
  { title: `set ×${IN_FLIGHT}`, operation: set, callers: IN_FLIGHT },
];

async function callsPerSecond(contender: Contender, operation: Operation, callers: number): Promise<number> {
  const start = performance.now();
  let calls = 0;
  let running = true;
  async function caller(): Promise<void> {
    while (running) {
      await operation(contender, records[calls++ % records.length]!);
      // A timer would never fire between in-memory calls, and reading the clock each time would show.
      if (calls % 16 === 0 && performance.now() - start > SLICE_MS) running = false;
    }
  }
  await Promise.all(Array.from({ length: callers }, caller));
  return (1000 * calls) / (performance.now() - start);
}

/** Proves that every timed `get` is a hit, and tells whether the contender hands back a copy. */
async function fill(contender: Contender): Promise<boolean> {
  for (const record of records) await set(contender, record);
  for (const record of records) deepStrictEqual(await get(contender, record), record.profile);
  return (await get(contender, records[0]!)) !== records[0]!.profile;
}

/** Prints each contender's throughput over that of the first, as the median of alternating rounds. */
export async function printThroughput(title: string, named: Record<string, Contender>): Promise<void> {
  const contenders = Object.values(named);
  const rows = Object.keys(named).map((name) => [name]);
  try {
    for (const [index, contender] of contenders.entries()) {
      rows[index]!.push((await fill(contender)) ? "yes" : "no");
    }
    for (const { operation, callers } of workloads) {
      const rates = contenders.map((): number[] => []);
      for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
        // The order turns round, so that none always inherits the same neighbour's garbage.
        const order = [...contenders.keys()];
        for (const index of round % 2 ? order.reverse() : order) {
          const rate = await callsPerSecond(contenders[index]!, operation, callers);
          if (round >= WARM_UP_ROUNDS) rates[index]!.push(rate);
        }
      }
      const [base, ...others] = rates as [number[], ...number[][]];
      rows[0]!.push(`1 (${Math.round(median(base) / 1000)}k/s)`);
      for (const [index, own] of others.entries()) {
        rows[index + 1]!.push(median(own.map((rate, round) => rate / base[round]!)).toFixed(2));
      }
    }
  } finally {
    await Promise.all(contenders.map((contender) => contender.close()));
  }
  printTable(title, ["", "Serialises", ...workloads.map((workload) => workload.title)], rows);
}
