// Atomic writes: a temporary file, flushed and then renamed over the entry.
import { open, rename, rm, rmdir } from "node:fs/promises";
import { ignoring, withParent } from "./file-system.js";
import { entryPath, newPendingPath, pendingPaths } from "./layout.js";
import { withOpenFile } from "./open-files.js";

async function writeNewFile(path: string, bytes: Uint8Array): Promise<void> {
  const file = await withParent(path, () => open(path, "wx"));
  try {
    await file.writeFile(bytes);
    // Otherwise a power cut could keep the rename and lose the bytes.
    await file.datasync();
  } finally {
    await file.close();
  }
}

/** Hands `use` a flushed temporary file that holds `bytes`, and removes it if anything fails. */
export async function withTemporaryFile(
  root: string,
  id: string,
  bytes: Uint8Array,
  use: (path: string) => Promise<void>,
): Promise<void> {
  const path = newPendingPath(root, "writes", id);
  try {
    await withOpenFile(() => writeNewFile(path, bytes));
    await use(path);
  } catch (error) {
    // The first error is the one to report; a sweep takes what stays behind.
    await rm(path, { force: true }).catch(() => {});
    throw error;
  }
}

export function writeEntry(root: string, id: string, bytes: Uint8Array, signal?: AbortSignal): Promise<void> {
  return withTemporaryFile(root, id, bytes, async (temporary) => {
    // Revokes the claims of sweeps (see sweep.ts). One that is not empty has been used already.
    for (const claim of await pendingPaths(root, "sweeps", id)) {
      await ignoring(["ENOENT", "ENOTEMPTY", "EEXIST"], rmdir(claim));
    }
    signal?.throwIfAborted();
    const path = entryPath(root, id);
    await withParent(path, () => rename(temporary, path));
  });
}
