// Batches on any backend: its own where it has them, and otherwise single calls, a few at a time.
import type { Backend, BackendOptions, BackendWriteOptions } from "./backend.js";

// As many as the AWS clients have sockets by default.
const CALLS_AT_ONCE = 50;

/** After a failure it starts nothing new, and rejects once the calls under way have ended. */
export async function mapConcurrently<Item, Result>(
  items: readonly Item[],
  call: (item: Item) => Promise<Result>,
  options?: BackendOptions,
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

export function getMany(
  backend: Backend,
  keys: readonly string[],
  options?: BackendOptions,
): Promise<(Uint8Array | undefined)[]> {
  return (
    backend.getMany?.(keys, options) ?? mapConcurrently(keys, (key) => backend.get(key, options), options)
  );
}

export async function setMany(
  backend: Backend,
  entries: readonly (readonly [string, Uint8Array])[],
  options?: BackendWriteOptions,
): Promise<void> {
  if (backend.setMany) await backend.setMany(entries, options);
  else
    await mapConcurrently([...new Map(entries)], ([key, value]) => backend.set(key, value, options), options);
}

export async function deleteMany(
  backend: Backend,
  keys: readonly string[],
  options?: BackendOptions,
): Promise<void> {
  if (backend.deleteMany) await backend.deleteMany(keys, options);
  else await mapConcurrently(keys, (key) => backend.delete(key, options), options);
}
