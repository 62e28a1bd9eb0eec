import { chunks } from "../../support/chunks.js";
import { mapConcurrently } from "../../support/concurrently.js";
import { TableError } from "../errors.js";

function unprocessedOf<Request>(error: unknown): Request[] | undefined {
  return (error as { unprocessed?: Request[] } | undefined)?.unprocessed;
}

/**
 * Sends any number of requests in batches. If DynamoDB keeps leaving some undone, the error's
 * `cause.unprocessed` has those of every batch, with the batches that were never sent.
 */
export async function inBatches<Request, Result>(
  requests: readonly Request[],
  maxCount: number,
  send: (batch: Request[]) => Promise<Result>,
): Promise<Result[]> {
  const batches = Array.from(chunks(requests, { maxCount }), (left) => ({ left }));
  try {
    return await mapConcurrently(batches, async (batch) => {
      try {
        const result = await send(batch.left);
        batch.left = [];
        return result;
      } catch (error) {
        batch.left = unprocessedOf(error) ?? batch.left;
        throw error;
      }
    });
  } catch (error) {
    if (!unprocessedOf(error)) throw error;
    const unprocessed = batches.flatMap(({ left }) => left);
    const message = `DynamoDB left ${unprocessed.length} of ${requests.length} items unprocessed`;
    throw new TableError("backend_failed", message, {
      cause: Object.assign(error as Error, { unprocessed }),
    });
  }
}
