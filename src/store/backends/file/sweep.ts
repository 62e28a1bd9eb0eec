// Removes expired entries without a lock, and never a newer write.
//
// A file cannot be unlinked "if unchanged", but a rename fails once its target folder is gone. So:
//   a sweep makes a claim (an empty folder), looks for temporary files, reads the expiry, and
//     renames the entry into the claim;
//   a write makes its temporary file, removes the key's claims, and renames the file into place.
// Each announces itself before it looks for the other, so one of them sees the other. Either the
// write revokes the claim before it lands, or the sweep finds the temporary file or the new entry.
import { lstat, mkdir, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import { mapConcurrently } from "../../../support/concurrently.js";
import type { BackendOptions } from "../../contract/backend.js";
import { isExpired } from "../../layout/envelope.js";
import { readHead } from "./entry.js";
import { unlessMissing, withParent } from "./file-system.js";
import { entryPath, newPendingPath, pagesOfIds, pendingPaths } from "./layout.js";

const ABANDONED_AFTER_MS = 60 * 60 * 1000;

async function hasExpired(path: string): Promise<boolean> {
  const head = await readHead(path);
  return head !== undefined && isExpired(head);
}

async function removeIfExpired(root: string, id: string): Promise<boolean> {
  const path = entryPath(root, id);
  if (!(await hasExpired(path))) return false;
  const claim = newPendingPath(root, "sweeps", id);
  await withParent(claim, () => mkdir(claim));
  try {
    if ((await pendingPaths(root, "writes", id)).length || !(await hasExpired(path))) return false;
    return (await unlessMissing(rename(path, join(claim, "expired")).then(() => true))) ?? false;
  } finally {
    await rm(claim, { recursive: true, force: true });
  }
}

/** Safe even if the owner is only slow: its rename then fails, and the entry stays as it is. */
async function removeAbandoned(root: string): Promise<void> {
  for (const kind of ["writes", "sweeps"] as const) {
    for (const path of await pendingPaths(root, kind)) {
      const stats = await unlessMissing(lstat(path));
      if (stats && Date.now() - stats.mtimeMs > ABANDONED_AFTER_MS) {
        await rm(path, { recursive: true, force: true });
      }
    }
  }
}

export async function sweepFolder(root: string, options?: BackendOptions): Promise<number> {
  options?.signal?.throwIfAborted();
  await removeAbandoned(root);
  let count = 0;
  // Reported at the end, so that one damaged file cannot keep the rest from ever being swept.
  let failure: Error | undefined;
  const sweepEntry = async (id: string): Promise<void> => {
    try {
      if (await removeIfExpired(root, id)) count++;
    } catch (error) {
      failure ??= error as Error;
    }
  };
  for await (const ids of pagesOfIds(root)) await mapConcurrently(ids, sweepEntry, options);
  if (failure) throw failure;
  return count;
}
