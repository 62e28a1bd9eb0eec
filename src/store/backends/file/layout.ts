// Where things are in the folder. A key's id is its hash, so no path holds any text of a key.
import { createHash, randomBytes } from "node:crypto";
import { join } from "node:path";
import { StoreError } from "../../contract/errors.js";
import { namesIn } from "./file-system.js";

const MAX_KEY_BYTES = 0xffff;
const IDS_PER_PAGE = 256;
const SHARD_NAME = /^[0-9a-f]{2}$/;
const ENTRY_NAME = /^[0-9a-f]{64}$/;
const PENDING_NAME = /^[0-9a-f]{64}\.[0-9a-f]{24}$/;

/** The folders for work under way: temporary files, and the claims of sweeps. */
export type Pending = "writes" | "sweeps";

export function idOf(key: string): string {
  // UTF-8 would turn every lone surrogate into the same character.
  if (/\p{Surrogate}/u.test(key)) throw new StoreError("invalid_key", "The key has a lone surrogate.");
  const length = Buffer.byteLength(key);
  if (length > MAX_KEY_BYTES) {
    throw new StoreError("invalid_key", `The key has ${length} bytes; the limit is ${MAX_KEY_BYTES}.`);
  }
  return createHash("sha256").update(key).digest("hex");
}

export function rootOf(dir: string): string {
  return join(dir, "keyschema-v1");
}

export function entryPath(root: string, id: string): string {
  return join(root, id.slice(0, 2), id);
}

export function newPendingPath(root: string, kind: Pending, id: string): string {
  return join(root, kind, `${id}.${randomBytes(12).toString("hex")}`);
}

export async function pendingPaths(root: string, kind: Pending, id = ""): Promise<string[]> {
  const names = await namesIn(join(root, kind), PENDING_NAME);
  return names.filter((name) => name.startsWith(id)).map((name) => join(root, kind, name));
}

/** Every entry's id, holding the names of one shard at a time. */
export async function* pagesOfIds(root: string): AsyncGenerator<string[]> {
  for (const shard of await namesIn(root, SHARD_NAME)) {
    const ids = (await namesIn(join(root, shard), ENTRY_NAME)).filter((id) => id.startsWith(shard));
    while (ids.length) yield ids.splice(0, IDS_PER_PAGE);
  }
}
