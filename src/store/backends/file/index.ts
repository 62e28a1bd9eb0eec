import { unlink } from "node:fs/promises";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { typeName } from "../../../core/internal.js";
import { mapConcurrently } from "../../../support/concurrently.js";
import type { Backend } from "../../contract/backend.js";
import { isExpired } from "../../layout/envelope.js";
import { encodeEntry, readEntry, readHead } from "./entry.js";
import { unlessMissing } from "./file-system.js";
import { entryPath, idOf, pagesOfIds, rootOf } from "./layout.js";
import { sweepFolder } from "./sweep.js";
import { withTemporaryFile, writeEntry } from "./write.js";

interface FileBackendOptions {
  /** A path or `file:` URL. The folder is made by the first write, and may hold other files. */
  dir: string | URL;
}

function resolveDir(options: FileBackendOptions | undefined): string {
  const dir = options?.dir;
  // Not `instanceof`, since jsdom has a URL class of its own.
  const isUrl = typeName(dir) === "URL";
  if (isUrl ? (dir as URL).protocol !== "file:" : typeof dir !== "string" || !dir || dir.includes("\0")) {
    throw new TypeError('fileBackend needs "dir" to be a path or a file: URL, as in { dir: ".cache" }.');
  }
  const unknown = Object.keys(options!).find((name) => name !== "dir");
  if (unknown !== undefined) throw new TypeError(`fileBackend has no option "${unknown}".`);
  // Resolved now, so that a later chdir does not move the store.
  return isUrl ? fileURLToPath(String(dir)) : resolve(dir as string);
}

/**
 * Keeps each key in a file under `dir`. Writes are atomic, and several processes may share the
 * folder. Expired entries stay on disk until `sweep()`.
 *
 * @example
 * ```ts
 * import { mkdtemp, rm } from "node:fs/promises";
 * import { tmpdir } from "node:os";
 * import { join } from "node:path";
 * import { fileBackend } from "keyschema/backends/file";
 * import { createStore } from "keyschema/store";
 *
 * const dir = await mkdtemp(join(tmpdir(), "cache-"));
 * await createStore({ backend: fileBackend({ dir }) }).set("greeting", "hello");
 * await createStore({ backend: fileBackend({ dir }) }).get("greeting"); // "hello"
 * await rm(dir, { recursive: true });
 * ```
 */
export function fileBackend(
  options: FileBackendOptions,
): Backend & Required<Pick<Backend, "list" | "ttl" | "sweep" | "health">> {
  const root = rootOf(resolveDir(options));
  const pathOf = (key: string): string => entryPath(root, idOf(key));

  return {
    async get(key, options) {
      options?.signal?.throwIfAborted();
      const entry = await readEntry(pathOf(key), options?.signal);
      return entry && !isExpired(entry) ? entry.value : undefined;
    },

    async set(key, value, options) {
      options?.signal?.throwIfAborted();
      await writeEntry(root, idOf(key), encodeEntry(key, value, options?.ttlMs), options?.signal);
    },

    async delete(key, options) {
      options?.signal?.throwIfAborted();
      await unlessMissing(unlink(pathOf(key)));
    },

    async *list(prefix, options) {
      options?.signal?.throwIfAborted();
      for await (const ids of pagesOfIds(root)) {
        for (const head of await mapConcurrently(ids, (id) => readHead(entryPath(root, id)), options)) {
          if (head?.key.startsWith(prefix) && !isExpired(head)) yield head.key;
        }
      }
    },

    async ttl(key, options) {
      options?.signal?.throwIfAborted();
      const head = await readHead(pathOf(key));
      const left = (head?.expiresAt ?? 0) - Date.now();
      return left > 0 ? left : undefined;
    },

    sweep: (options) => sweepFolder(root, options),

    // Only a real write finds a full or read-only disk.
    async health(options) {
      options?.signal?.throwIfAborted();
      await withTemporaryFile(root, idOf(""), Uint8Array.of(0), unlink);
    },
  };
}
