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

const BYTE_UNITS = ["B", "KiB", "MiB", "GiB", "TiB"];

/** Such as "512 B" or "1.5 MiB". */
export function formatBytes(bytes: number): string {
  const power = BYTE_UNITS.findLastIndex((_, index) => bytes >= 1024 ** index);
  return power < 1 ? `${bytes} B` : `${(bytes / 1024 ** power).toFixed(1)} ${BYTE_UNITS[power]}`;
}

/** A share from 0 to 1. Only nothing is "0%", and only everything "100%". */
export function formatShare(share: number): string {
  if (share > 0 && share < 0.01) return "<1%";
  return share > 0.99 && share < 1 ? ">99%" : `${Math.round(share * 100)}%`;
}
