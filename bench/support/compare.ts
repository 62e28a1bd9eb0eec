import { measure } from "mitata";

const ROUNDS = 15;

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
  const base = entries[0]!.times;
  return Object.fromEntries(
    entries.map(({ name, times }) => [
      name,
      { nanoseconds: median(times), ratio: median(times.map((time, round) => time / base[round]!)) },
    ]),
  );
}
