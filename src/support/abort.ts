export type Signal = AbortSignal | undefined;

/** The calls that wait on one signal, and the listener that rejects them all. */
interface Waiters {
  readonly rejects: Set<(reason: unknown) => void>;
  readonly listener: () => void;
}

// One listener for each signal: Node warns of a leak past ten, and many calls may share one.
const waitersBySignal = new WeakMap<AbortSignal, Waiters>();

function waitersOf(signal: AbortSignal): Waiters {
  let waiters = waitersBySignal.get(signal);
  if (!waiters) {
    const rejects: Waiters["rejects"] = new Set();
    waiters = { rejects, listener: () => rejects.forEach((reject) => reject(signal.reason)) };
    waitersBySignal.set(signal, waiters);
  }
  return waiters;
}

/** Settles as `work` does, or rejects as soon as the signal aborts, even if `work` ignores it. */
export function abortable<Result>(work: Promise<Result>, signal: Signal): Promise<Result> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const { rejects, listener } = waitersOf(signal);
    rejects.add(reject);
    signal.addEventListener("abort", listener);
    if (signal.aborted) listener();
    const forget = (): void => {
      rejects.delete(reject);
      if (!rejects.size) signal.removeEventListener("abort", listener);
    };
    work.then(forget, forget);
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
