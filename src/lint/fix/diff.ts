import { structuredPatch } from "diff";

/** A unified diff that `git apply` reads. `before` is `undefined` for a new file. */
export function diffOf(file: string, before: string | undefined, after: string): string {
  const { hunks } = structuredPatch(file, file, before ?? "", after, undefined, undefined, { context: 3 });
  // An empty range is named by the line before it.
  const range = (start: number, length: number): string => `${length ? start : start - 1},${length}`;
  const name = (side: string): string =>
    /[\p{Cc}"\\]/u.test(file) ? JSON.stringify(side + file) : side + file;
  const lines = hunks.flatMap((hunk) => [
    `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@`,
    ...hunk.lines,
  ]);
  return [`--- ${before === undefined ? "/dev/null" : name("a/")}`, `+++ ${name("b/")}`, ...lines, ""].join(
    "\n",
  );
}
