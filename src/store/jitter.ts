// A backend takes one TTL for a batch, so each TTL that a batch is given costs a call.
const TTLS_PER_BATCH = 16;

export interface Entry {
  readonly key: string;
  readonly bytes: Uint8Array;
  readonly ttlMs: number | undefined;
}

/** Takes up to the fraction `jitter` off a TTL. `draw` is from 0 up to 1. */
export function shorten(ttlMs: number, jitter: number, draw = Math.random()): number {
  return ttlMs - Math.floor(ttlMs * jitter * draw);
}

/** Sorts a batch by the TTL that each entry is to be written with. */
export function groupByTtl(entries: readonly Entry[], jitter: number): Map<number | undefined, Entry[]> {
  const groups = new Map<number | undefined, Entry[]>();
  const draws: number[] = [];
  entries.forEach((entry, index) => {
    let { ttlMs } = entry;
    if (ttlMs && jitter) ttlMs = shorten(ttlMs, jitter, (draws[index % TTLS_PER_BATCH] ??= Math.random()));
    const group = groups.get(ttlMs);
    if (group) group.push(entry);
    else groups.set(ttlMs, [entry]);
  });
  return groups;
}
