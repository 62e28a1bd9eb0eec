// DynamoDB answers a batch with success even when it did only a part, so the rest must be sent again.
import {
  BatchGetItemCommand,
  BatchWriteItemCommand,
  type AttributeValue,
  type DynamoDBClient,
  type KeysAndAttributes,
  type WriteRequest,
} from "@aws-sdk/client-dynamodb";
import { withSignal } from "../../support/abort.js";
import { backOff } from "../../support/backoff.js";

export type SdkItem = Record<string, AttributeValue>;
export type Sender = Pick<DynamoDBClient, "send">;

export const MAX_BATCH_GET = 100;
// Even 25 of the largest items, in base64, are within the 16 MB of a request.
export const MAX_BATCH_WRITE = 25;
const MAX_STALLS = 8;

/** Only tries that get nowhere count towards giving up: large items need many that each do a part. */
async function untilProcessed<Request>(
  requests: Request[],
  send: (pending: Request[]) => Promise<Request[]>,
  signal: AbortSignal | undefined,
): Promise<void> {
  let pending = requests;
  let stalls = 0;
  for (let retry = 0; pending.length > 0; retry++) {
    const unprocessed = await send(pending);
    stalls = unprocessed.length < pending.length ? 0 : stalls + 1;
    if (stalls === MAX_STALLS) {
      const message = `DynamoDB left ${unprocessed.length} of a batch's ${requests.length} items unprocessed ${MAX_STALLS} times in a row`;
      throw Object.assign(new Error(message), { unprocessed });
    }
    pending = unprocessed;
    if (pending.length) await backOff(retry, signal);
  }
}

/** The items that exist, in no order, for up to `MAX_BATCH_GET` distinct keys. */
export async function batchGet(
  client: Sender,
  table: string,
  request: KeysAndAttributes & { Keys: SdkItem[] },
  signal?: AbortSignal,
): Promise<SdkItem[]> {
  const items: SdkItem[] = [];
  const send = async (Keys: SdkItem[]): Promise<SdkItem[]> => {
    const command = new BatchGetItemCommand({ RequestItems: { [table]: { ...request, Keys } } });
    const output = await withSignal(signal, (options) => client.send(command, options));
    // Not looked up by `table`, which may be an ARN or a name.
    items.push(...Object.values(output.Responses ?? {}).flat());
    return Object.values(output.UnprocessedKeys ?? {}).flatMap((left) => left.Keys ?? []);
  };
  await untilProcessed(request.Keys, send, signal);
  return items;
}

/** Up to `MAX_BATCH_WRITE` writes to distinct keys. If it gives up, the error has the rest as `unprocessed`. */
export function batchWrite(
  client: Sender,
  table: string,
  writes: WriteRequest[],
  signal?: AbortSignal,
): Promise<void> {
  const send = async (pending: WriteRequest[]): Promise<WriteRequest[]> => {
    const command = new BatchWriteItemCommand({ RequestItems: { [table]: pending } });
    const output = await withSignal(signal, (options) => client.send(command, options));
    return Object.values(output.UnprocessedItems ?? {}).flat();
  };
  return untilProcessed(writes, send, signal);
}
