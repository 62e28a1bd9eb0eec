import { abortable } from "./abort.js";

const FIRST_WAIT_MS = 25;
const LONGEST_WAIT_MS = 1000;

/**
 * Waits before a retry, counted from 0: a random time, so that callers spread out, below a ceiling
 * that doubles up to a bound. An abort rejects at once with the signal's reason.
 */
export async function backOff(retry: number, signal?: AbortSignal): Promise<void> {
  const waitMs = Math.random() * Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** retry);
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    await abortable(new Promise((resolve) => (timer = setTimeout(resolve, waitMs))), signal);
  } finally {
    clearTimeout(timer);
  }
}
