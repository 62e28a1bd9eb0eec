// Any number of reads or writes, cut into the batches that DynamoDB accepts.
import {
  BatchGetItemCommand,
  BatchWriteItemCommand,
  type AttributeValue,
  type DynamoDBClient,
  type KeysAndAttributes,
  type WriteRequest,
} from "@aws-sdk/client-dynamodb";
import { utf8 } from "../../core/internal.js";
import { withSignal } from "../../support/abort.js";
import { chunks } from "../../support/chunks.js";
import { untilProcessed } from "./dynamodb-pacing.js";

export type SdkItem = Record<string, AttributeValue>;
export type Sender = Pick<DynamoDBClient, "send">;

const MAX_BATCH_GET = 100;
const MAX_BATCH_WRITE = 25;
// A request holds 16 MB of JSON, in which an item of 400 KB can take seven times that.
const MAX_WRITE_BYTES = 15_000_000;
// JSON writes a character in at most six bytes. Only longer texts are worth measuring.
const SHORT_TEXT = 256;

/** No less than the bytes that a part of a request takes as JSON, with a comma after it. */
function wireBytes(value: unknown): number {
  if (typeof value === "string")
    return value.length <= SHORT_TEXT ? value.length * 6 + 3 : utf8(JSON.stringify(value)).length + 1;
  if (ArrayBuffer.isView(value)) return Math.ceil(value.byteLength / 3) * 4 + 3;
  if (typeof value !== "object" || !value) return "false,".length;
  let bytes = 3;
  if (Array.isArray(value)) for (const member of value) bytes += wireBytes(member);
  else for (const [name, member] of Object.entries(value)) bytes += wireBytes(name) + wireBytes(member);
  return bytes;
}

/** The items that exist, in no order, for distinct keys. An error has the unread keys as `unprocessed`. */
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
  await untilProcessed(chunks(request.Keys, { maxCount: MAX_BATCH_GET }), send, signal);
  return items;
}

/** Writes to distinct keys. An error has the writes that were not confirmed as `unprocessed`. */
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
  const limits = { maxCount: MAX_BATCH_WRITE, maxBytes: MAX_WRITE_BYTES, bytesOf: wireBytes };
  return untilProcessed(chunks(writes, limits), send, signal);
}
