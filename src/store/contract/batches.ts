// Batches on any backend: its own where it has them, and otherwise single calls, a few at a time.
import { mapConcurrently } from "../../support/concurrently.js";
import type { Backend, BackendOptions, BackendWriteOptions } from "./backend.js";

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
