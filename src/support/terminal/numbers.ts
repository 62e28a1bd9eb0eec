export function formatNumber(value: number): string {
  return value.toLocaleString("en-US");
}

/** Such as "1 key" or "1,204 keys". */
export function formatCount(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;
}

const UNITS = Object.entries({ d: 864e5, h: 36e5, m: 6e4, s: 1e3 });

/** In the largest unit that divides it. */
export function formatDuration(milliseconds: number): string {
  const [unit, size] = UNITS.find(([, size]) => milliseconds % size === 0) ?? ["ms", 1];
  return `${milliseconds / size}${unit}`;
}
