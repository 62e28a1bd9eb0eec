export type Signal = AbortSignal | undefined;

type Reaction = (reason: unknown) => void;

/** What waits on one signal, and the listener that tells them all. */
interface Waiters {
  readonly reactions: Set<Reaction>;
  readonly listener: () => void;
}

// One listener for each signal: Node warns of a leak past ten, and many calls may share one.
const waitersBySignal = new WeakMap<AbortSignal, Waiters>();

function waitersOf(signal: AbortSignal): Waiters {
  let waiters = waitersBySignal.get(signal);
  if (!waiters) {
    const reactions = new Set<Reaction>();
    waiters = { reactions, listener: () => reactions.forEach((react) => react(signal.reason)) };
    waitersBySignal.set(signal, waiters);
  }
  return waiters;
}

/** Calls `react` when a signal that has not yet aborted does so. It returns a function that stops listening. */
export function onAbort(signal: AbortSignal, react: Reaction): () => void {
  const { reactions, listener } = waitersOf(signal);
  if (!reactions.size) signal.addEventListener("abort", listener);
  reactions.add(react);
  return () => {
    reactions.delete(react);
    if (!reactions.size) signal.removeEventListener("abort", listener);
  };
}

/** Settles as `work` does, or rejects as soon as the signal aborts, even if `work` ignores it. */
export function abortable<Result>(work: Promise<Result>, signal: Signal): Promise<Result> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const stopListening = onAbort(signal, reject);
    // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- an abort's reason can be anything
    if (signal.aborted) reject(signal.reason);
    work.then(stopListening, stopListening);
    work.then(resolve, reject);
  });
}

/** Gives a request a signal of its own: the AWS SDK adds a listener for each, and Node warns past ten. */
export function withSignal<Output>(
  signal: Signal,
  send: (options: { abortSignal?: AbortSignal }) => Promise<Output>,
): Promise<Output> {
  if (!signal) return send({});
  signal.throwIfAborted();
  const controller = new AbortController();
  return abortable(send({ abortSignal: controller.signal }), signal).finally(() => {
    if (signal.aborted) controller.abort();
  });
}

/** Iterates `source`, and gives up on a step as soon as the signal aborts. */
export async function* abortableItems<Item>(
  source: AsyncIterable<Item>,
  signal: Signal,
): AsyncGenerator<Item> {
  const iterator = source[Symbol.asyncIterator]();
  try {
    for (;;) {
      const step = await abortable(iterator.next(), signal);
      if (step.done) return;
      yield step.value;
      signal?.throwIfAborted();
    }
  } finally {
    // After an abort the source may still be stuck in its step, and would never answer.
    const closing = iterator.return?.();
    if (signal?.aborted) closing?.catch(() => {});
    else await closing;
  }
}
