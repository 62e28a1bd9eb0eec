import type { BackendOptions } from "./backend.js";

/** For clients with no batch commands: sends each batch's calls at once, and rejects only once all have ended. */
export async function pipeline<Input, Result>(
  batches: Iterable<Input[]>,
  call: (input: Input) => Promise<Result>,
  options?: BackendOptions,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const batch of batches) {
    options?.signal?.throwIfAborted();
    for (const outcome of await Promise.allSettled(batch.map(call))) {
      if (outcome.status === "rejected") throw outcome.reason;
      results.push(outcome.value);
    }
  }
  return results;
}
