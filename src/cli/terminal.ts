import picocolors from "picocolors";
import type { Colors } from "../support/terminal/colors.js";

const CLEAR_LINE = "\r\x1b[K";
const PROGRESS_INTERVAL_MS = 100;

const isTerminal = (stream: NodeJS.WriteStream): boolean => !!stream.isTTY && process.env.TERM !== "dumb";

export const isOutputTerminal = isTerminal(process.stdout);

export const colors: Colors = picocolors.createColors(isOutputTerminal && !process.env.NO_COLOR);

/** Runs `task` with a line of progress on standard error, if that is a terminal, and then erases it. */
export async function withProgress<Result>(
  label: string,
  task: (update: (detail: string) => void) => Promise<Result>,
): Promise<Result> {
  const { stderr } = process;
  if (!isTerminal(stderr)) return task(() => {});

  // A line that wrapped could not be erased.
  const show = (text: string): void =>
    void stderr.write(CLEAR_LINE + text.slice(0, (stderr.columns || 80) - 1));
  let shownAt = -Infinity;
  show(label);
  try {
    return await task((detail) => {
      if (performance.now() - shownAt < PROGRESS_INTERVAL_MS) return;
      shownAt = performance.now();
      show(`${label}: ${detail}`);
    });
  } finally {
    show("");
  }
}
