// One listener for each signal: Node warns of a leak past ten, and many calls may share one.
const waiting = new WeakMap<AbortSignal, { rejects: Set<(reason: unknown) => void>; listener: () => void }>();

/** Settles as `work` does, or rejects as soon as the signal aborts, even if `work` ignores it. */
export function abortable<Result>(work: Promise<Result>, signal: AbortSignal | undefined): Promise<Result> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    let entry = waiting.get(signal);
    if (!entry) {
      const rejects = new Set<(reason: unknown) => void>();
      waiting.set(
        signal,
        (entry = { rejects, listener: () => rejects.forEach((each) => each(signal.reason)) }),
      );
    }
    const { rejects, listener } = entry;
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
  signal: AbortSignal | undefined,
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
  signal: AbortSignal | undefined,
): AsyncGenerator<Item> {
  const iterator = source[Symbol.asyncIterator]();
  try {
    for (let step; !(step = await abortable(iterator.next(), signal)).done; signal?.throwIfAborted())
      yield step.value;
  } finally {
    // After an abort the source may still be stuck in its step, and would never answer.
    const closing = iterator.return?.();
    if (signal?.aborted) closing?.catch(() => {});
    else await closing;
  }
}
