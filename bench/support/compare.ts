import { measure } from "mitata";
import { cpuMillisecondsSince } from "./cpu-time.js";

const ROUNDS = 15;
const WARM_UP_TURNS = 10;
const TURNS = 41;

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

export interface Timing {
  /** For one call of the contender. */
  nanoseconds: number;
  /** Its time over that of the first contender. */
  ratio: number;
}

/** Times the contenders in alternating rounds, so that a change in the machine's speed reaches all alike. */
export async function compare(
  contenders: Record<string, () => unknown>,
  rounds = ROUNDS,
): Promise<Record<string, Timing>> {
  const entries = Object.entries(contenders).map(([name, run]) => ({ name, run, times: [] as number[] }));
  for (let round = -1; round < rounds; round++) {
    for (const { run, times } of entries) {
      const { p50 } = await measure(run, { min_cpu_time: round < 0 ? 4e7 : 5e6, min_samples: 3, gc: false });
      if (round >= 0) times.push(p50);
    }
  }
  return summarise(entries);
}

/** The same for synchronous contenders that each take under a millisecond or so: a round takes the CPU time of one call of each. */
export function takeTurns(contenders: Record<string, () => unknown>): Record<string, Timing> {
  const entries = Object.entries(contenders).map(([name, run]) => ({ name, run, times: [] as number[] }));
  for (let round = -WARM_UP_TURNS; round < TURNS; round++) {
    for (const { run, times } of entries) {
      // The contender before has filled the processor's caches with its own code, so the first call is not timed.
      run();
      const start = process.cpuUsage();
      run();
      if (round >= 0) times.push(cpuMillisecondsSince(start) * 1e6);
    }
  }
  return summarise(entries);
}

function summarise(entries: { name: string; times: number[] }[]): Record<string, Timing> {
  const base = entries[0]!.times;
  return Object.fromEntries(
    entries.map(({ name, times }) => [
      name,
      { nanoseconds: median(times), ratio: median(times.map((time, round) => time / base[round]!)) },
    ]),
  );
}
