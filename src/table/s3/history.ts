// A conditional write leaves an id in the object's metadata, before those of the writes it built on.
// When its answer is lost, those ids often tell what became of it.
import type { ObjectHead, WriteOutcome } from "../../clients/aws/s3-bucket.js";

const HISTORY = "keyschema-writes";
// At 17 bytes each, well inside the 2 KB that S3 allows.
const IDS_KEPT = 32;

/** Newest first, and never empty. */
function historyOf(object: ObjectHead | undefined): string[] {
  if (!object) return ["absent"];
  return object.metadata?.[HISTORY]?.split(",") ?? [String(object.etag).replaceAll('"', "")];
}

export function newWriteId(): string {
  return crypto.randomUUID().replaceAll("-", "").slice(-16);
}

export function metadataAfter(base: ObjectHead | undefined, id: string): Record<string, string> {
  return { [HISTORY]: [id, ...historyOf(base)].slice(0, IDS_KEPT).join(",") };
}

/** What became of the write `id`, made on `base`, or `undefined` if `current` does not tell. */
export function outcomeIn(
  current: ObjectHead | undefined,
  id: string,
  base: ObjectHead | undefined,
): WriteOutcome | undefined {
  const history = historyOf(current);
  if (history.includes(id)) return "applied";
  // A new object may have been removed since, ids and all. While the ETag stands, the write can still land.
  if (!base || current?.etag === base.etag) return undefined;
  return history.includes(historyOf(base)[0]!) ? "refused" : undefined;
}
