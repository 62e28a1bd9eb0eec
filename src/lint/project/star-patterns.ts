/** What the `*` of a pattern stands for in a text, `""` for an exact match, or `undefined`. */
export function matchStar(pattern: string, text: string): string | undefined {
  const [before = "", after] = pattern.split("*");
  if (after === undefined) return pattern === text ? "" : undefined;
  const fits = text.length >= before.length + after.length && text.startsWith(before) && text.endsWith(after);
  return fits ? text.slice(before.length, text.length - after.length) : undefined;
}

/** The targets of the pattern that fits best, as in a tsconfig's `paths` and a package's `exports`. */
export function mapThrough(patterns: Record<string, unknown>, text: string): string[] {
  const rank = (pattern: string): number => (pattern.includes("*") ? pattern.indexOf("*") : text.length + 1);
  const [best] = Object.keys(patterns)
    .filter((pattern) => matchStar(pattern, text) !== undefined)
    .sort((a, b) => rank(b) - rank(a));
  if (best === undefined) return [];
  return stringsIn(patterns[best]).map((target) => target.split("*").join(matchStar(best, text)));
}

export function stringsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value ? Object.values(value).flatMap(stringsIn) : [];
}
