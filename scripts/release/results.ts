/** What a program reported, by label. */
export interface Results {
  exactly: Record<string, unknown>;
  /** Results to which a later release may add. */
  atLeast: Record<string, unknown>;
}

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** What `before` had and `now` lacks. Objects may gain properties, and arrays may gain elements anywhere. */
export function losses(before: unknown, now: unknown, path = ""): string[] {
  if (isObject(before) && isObject(now)) {
    return Object.keys(before).flatMap((name) => losses(before[name], now[name], `${path}/${name}`));
  }
  if (Array.isArray(before) && Array.isArray(now)) return lostElements(before, now, path);
  return before === now ? [] : [`${path} was ${JSON.stringify(before)}, and is ${JSON.stringify(now)}`];
}

function lostElements(before: unknown[], now: unknown[], path: string): string[] {
  const lost: string[] = [];
  let rest = now;
  for (const element of before) {
    const index = rest.findIndex((candidate) => losses(element, candidate).length === 0);
    if (index === -1) lost.push(`${path} lost ${JSON.stringify(element)}`);
    else rest = rest.slice(index + 1);
  }
  return lost;
}
