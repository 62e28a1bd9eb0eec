// When an answer is lost, the SDK sends the write again, and its own first attempt makes that fail.
// So a conditional write leaves an id in the object's metadata, before those of the writes it built on.
import type { ObjectHead } from "../../clients/aws/s3-bucket.js";
import { TableError } from "../errors.js";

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

/** Whether the write `id`, made on `base`, led to `current`. Throws where that cannot be told. */
export function hasLanded(
  id: string,
  base: ObjectHead | undefined,
  current: ObjectHead | undefined,
): boolean {
  const history = historyOf(current);
  if (history.includes(id)) return true;
  if (history.includes(historyOf(base)[0]!)) return false;
  throw new TableError(
    "backend_failed",
    "an answer from S3 was lost, and the write may or may not have been applied",
  );
}
