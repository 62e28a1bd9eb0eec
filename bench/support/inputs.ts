export interface Row {
  tenantId: string;
  userId: number;
  item: string;
}

export const ROWS = 1024;

let seed = 1;
function randomBelow(limit: number): number {
  seed = (seed * 48271) % 2147483647;
  return seed % limit;
}

function text(alphabet: string, shortest: number, longest = shortest): string {
  const length = shortest + randomBelow(longest - shortest + 1);
  return Array.from({ length }, () => alphabet[randomBelow(alphabet.length)]).join("");
}

const LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEF0123456789";
const hex = (length: number): string => text("0123456789abcdef", length);

const items: Record<string, () => string> = {
  "short ids": () => text(LETTERS, 4, 12),
  UUIDs: () => [8, 4, 4, 4, 12].map(hex).join("-"),
  long: () => text(LETTERS, 150, 250),
  "non-ASCII": () => text("東京都大阪府üéñçøЖдя", 4, 12),
  "need escaping": () => `/${text(LETTERS, 2, 6)}/${text(LETTERS, 4, 10)} ${hex(4)}:${hex(2)}`,
};

/** Through JSON, so that the strings are flat, as those of a request or a database row are. */
export function flat<Value>(value: Value): Value {
  return JSON.parse(JSON.stringify(value)) as Value;
}

export const inputs: Record<string, Row[]> = Object.fromEntries(
  Object.entries(items).map(([name, item]) => {
    const row = (): Row => ({ tenantId: text(LETTERS, 4, 10), userId: randomBelow(1e6), item: item() });
    return [name, flat(Array.from({ length: ROWS }, row))];
  }),
);
