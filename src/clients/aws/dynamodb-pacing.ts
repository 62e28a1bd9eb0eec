// DynamoDB answers a batch with success when it did a part, and with an exception when it throttled all of it.
// Either way the rest is sent again, at a pace that the batches of one call share.
import type { Signal } from "../../support/abort.js";
import { backOff } from "../../support/backoff.js";
import { mapConcurrently } from "../../support/concurrently.js";

const THROTTLES = ["ProvisionedThroughputExceededException", "ThrottlingException", "RequestLimitExceeded"];
// The waits between this many rounds add up to about half a minute.
const MAX_THROTTLED_ROUNDS = 60;
const MAX_STALLED_ROUNDS = 8;
// How many batches one round sends at most, and the step at which `backOff` waits longest.
const MAX_WIDTH = 50;
const MAX_DELAY = 6;

interface Batch<Request> {
  left: Request[];
}

/** Sends one batch, and gives the requests that DynamoDB left unprocessed. */
type Send<Request> = (requests: Request[]) => Promise<Request[]>;

interface Round {
  /** Some request was done. */
  progressed: boolean;
  /** Some batch was left unfinished. */
  heldBack: boolean;
  /** Some batch got nowhere. */
  refused: boolean;
  throttle?: Error;
}

class Stalled extends Error {}

function isThrottle(error: unknown): boolean {
  return THROTTLES.includes((Object(error) as Error).name);
}

/** Whether `untilProcessed` failed because DynamoDB kept putting the work off. */
export function gaveUp(error: unknown): error is Error & { unprocessed: unknown[] } {
  return (error instanceof Stalled || isThrottle(error)) && "unprocessed" in (error as Error);
}

/** Starts no more batches once one is left unfinished. */
async function sendRound<Request>(batches: Batch<Request>[], send: Send<Request>): Promise<Round> {
  const round: Round = { progressed: false, heldBack: false, refused: false };
  await mapConcurrently(batches, async (batch) => {
    if (round.heldBack) return;
    const before = batch.left.length;
    try {
      batch.left = await send(batch.left);
    } catch (error) {
      if (!isThrottle(error)) throw error;
      round.throttle = error as Error;
    }
    if (batch.left.length) round.heldBack = true;
    if (batch.left.length < before) round.progressed = true;
    else round.refused = true;
  });
  return round;
}

/** Only rounds that get nowhere count towards giving up: a slow table or large items need many. */
async function sendRounds<Request>(
  batches: Batch<Request>[],
  send: Send<Request>,
  signal: Signal,
): Promise<void> {
  let queue = batches;
  // Until DynamoDB holds something back, one round takes every batch.
  let width = Infinity;
  let delay = 0;
  let fruitless = { throttled: 0, stalled: 0 };
  while (queue.length) {
    const sent = queue.slice(0, width);
    const { progressed, heldBack, refused, throttle } = await sendRound(sent, send);
    // What is left goes last, so that one hot partition does not hold up the others.
    queue = queue.slice(width).concat(sent.filter(({ left }) => left.length));

    if (progressed) fruitless = { throttled: 0, stalled: 0 };
    else if (throttle && ++fruitless.throttled === MAX_THROTTLED_ROUNDS) throw throttle;
    else if (!throttle && ++fruitless.stalled === MAX_STALLED_ROUNDS)
      throw new Stalled(`DynamoDB processed none of a batch ${MAX_STALLED_ROUNDS} times in a row`);

    width = Math.min(sent.length, MAX_WIDTH);
    if (refused) width = Math.ceil(width / 2);
    if (heldBack) {
      await backOff(delay, signal);
      delay = Math.min(delay + 1, MAX_DELAY);
    } else {
      width++;
      delay = Math.max(delay - 1, 0);
    }
  }
}

/**
 * Sends batches until all their requests are done. If that fails, the error has as `unprocessed` every
 * request that DynamoDB has not confirmed, those that were never sent among them.
 */
export async function untilProcessed<Request>(
  requests: Iterable<Request[]>,
  send: Send<Request>,
  signal: Signal,
): Promise<void> {
  const batches = Array.from(requests, (left) => ({ left }));
  try {
    await sendRounds(batches, send, signal);
  } catch (error) {
    signal?.throwIfAborted();
    const value = batches.flatMap(({ left }) => left);
    // Calls can share one error, as when credentials fail, and each needs a list of its own.
    const shared = Object(error) as Error;
    const failure = "unprocessed" in shared ? (Object.create(shared) as Error) : shared;
    // Not enumerable, so that logging the error does not print every item.
    throw Object.defineProperty(failure, "unprocessed", { value });
  }
}
