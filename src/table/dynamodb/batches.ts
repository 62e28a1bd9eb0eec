import { gaveUp } from "../../clients/aws/dynamodb-pacing.js";
import { TableError } from "../errors.js";

/** Waits for a batch of `total` items, and says how many are left if DynamoDB kept putting them off. */
export async function finishing<Result>(total: number, batch: Promise<Result>): Promise<Result> {
  try {
    return await batch;
  } catch (cause) {
    if (!gaveUp(cause)) throw cause;
    const message = `DynamoDB left ${cause.unprocessed.length} of ${total} items unprocessed`;
    throw new TableError("backend_failed", message, { cause });
  }
}
