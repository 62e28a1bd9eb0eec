/** Vitest and `node:test` pass a test such a context. Jest passes none. */
interface SkippingContext {
  skip(note: string): void;
}

function canSkip(context: unknown): context is SkippingContext {
  return typeof (context as Partial<SkippingContext> | undefined)?.skip === "function";
}

/** No runner has a status for "not applicable", so the test is skipped with a note that says so. */
export function reportNotApplicable(context: unknown, testName: string, absent: readonly string[]): void {
  const note = `not applicable: the backend has no ${absent.join(", ")}`;
  if (canSkip(context)) context.skip(note);
  // Not through `console`, since some projects fail a test that logs.
  else process.stderr.write(`${testName}: ${note}\n`);
}
