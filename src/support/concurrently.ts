// As many as the AWS clients have sockets by default.
const CALLS_AT_ONCE = 50;

/** After a failure it starts nothing new, and rejects once the calls under way have ended. */
export async function mapConcurrently<Item, Result>(
  items: readonly Item[],
  call: (item: Item) => Promise<Result>,
  options?: { signal?: AbortSignal | undefined },
): Promise<Result[]> {
  const results = new Array<Result>(items.length);
  const failures: unknown[] = [];
  let next = 0;
  const work = async (): Promise<void> => {
    try {
      while (next < items.length && !failures.length) {
        options?.signal?.throwIfAborted();
        const index = next++;
        results[index] = await call(items[index]!);
      }
    } catch (error) {
      failures.push(error);
    }
  };
  await Promise.all(Array.from({ length: Math.min(CALLS_AT_ONCE, items.length) }, work));
  if (failures.length) throw failures[0];
  return results;
}
