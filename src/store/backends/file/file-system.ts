// File system calls for a folder whose parts are made on first use and changed by other processes.
import { mkdir, readdir } from "node:fs/promises";
import { dirname } from "node:path";

/** Resolves to `undefined` where `call` fails with one of `codes`. */
export async function ignoring<T>(codes: readonly string[], call: Promise<T>): Promise<T | undefined> {
  try {
    return await call;
  } catch (error) {
    if (codes.includes((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw error;
  }
}

export function unlessMissing<T>(call: Promise<T>): Promise<T | undefined> {
  return ignoring(["ENOENT"], call);
}

/** Runs `create`, and once more after making the parent of `path` if that was missing. */
export async function withParent<T>(path: string, create: () => Promise<T>): Promise<T> {
  try {
    return await create();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
    await mkdir(dirname(path), { recursive: true });
    return create();
  }
}

export async function namesIn(folder: string, pattern: RegExp): Promise<string[]> {
  const names = (await unlessMissing(readdir(folder))) ?? [];
  // Some file systems give a name twice if its file is replaced while they read the folder.
  return [...new Set(names)].filter((name) => pattern.test(name));
}
