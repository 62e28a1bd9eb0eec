const MILLISECONDS = { ms: 1, s: 1e3, m: 6e4, h: 36e5, d: 864e5, w: 6048e5 };

export const DURATION_ADVICE = 'a positive number with a unit (ms, s, m, h, d or w), such as "10m"';

/** Whole milliseconds, at least one, or `undefined` for what is not a duration. */
export function parseDuration(duration: unknown): number | undefined {
  const match = typeof duration === "string" && /^(\d+(?:\.\d+)?)(ms|[smhdw])$/.exec(duration);
  const exact = match ? +match[1]! * MILLISECONDS[match[2] as keyof typeof MILLISECONDS] : 0;
  return exact > 0 && exact < 2 ** 53 ? Math.round(exact) || 1 : undefined;
}
