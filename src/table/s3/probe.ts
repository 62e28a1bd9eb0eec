// Finds out, on a scratch object, whether a server enforces conditions and how it wants ETags written.
import {
  isS3Error,
  type WriteOutcome,
  type Precondition,
  type S3Bucket,
} from "../../clients/aws/s3-bucket.js";
import { TableError } from "../errors.js";

export type Method = "PUT" | "DELETE";
export type Spelling = (etag: string) => string;

const unquoted: Spelling = (etag) => etag.replaceAll('"', "");
const quoted: Spelling = (etag) => `"${unquoted(etag)}"`;
const WRONG_ETAG = "0".repeat(32);

function unsupported(method: Method, options?: { cause: unknown }): never {
  const needs = method === "PUT" ? "an update or a put with a condition" : "a remove with a condition";
  throw new TableError(
    "unsupported",
    `this S3 server does not enforce conditions on ${method}, which ${needs} needs ` +
      "(or @aws-sdk/client-s3 is older than 3.700, and does not send them)",
    options,
  );
}

async function findSpelling(bucket: S3Bucket, name: string, method: Method): Promise<Spelling | undefined> {
  const put = (precondition: Precondition): Promise<WriteOutcome> =>
    bucket.putJson(name, "{}", { precondition }, undefined);
  const accepts = async (IfMatch: string): Promise<boolean> =>
    (await (method === "PUT" ? put({ IfMatch }) : bucket.deleteIf(name, IfMatch, undefined))) === "applied";

  // Or else an update could bring a removed item back.
  if (method === "PUT" && (await accepts(quoted(WRONG_ETAG)))) return undefined;
  await bucket.putJson(name, "{}", {}, undefined);
  if (method === "PUT" && (await put({ IfNoneMatch: "*" })) === "applied") return undefined;

  const etag = (await bucket.get(name, undefined))?.etag;
  if (!etag) return undefined;
  for (const spell of [quoted, unquoted]) {
    if (await accepts(spell(WRONG_ETAG))) return undefined;
    if (await accepts(spell(etag))) return spell;
  }
  return undefined;
}

/** Takes no signal, since calls share it and the scratch object has to be removed. */
export async function probe(bucket: S3Bucket, method: Method): Promise<Spelling> {
  // With no slash, it is in no partition.
  const name = `keyschema-probe-${crypto.randomUUID()}`;
  try {
    return (await findSpelling(bucket, name, method)) ?? unsupported(method);
  } catch (cause) {
    if (isS3Error(cause, "NotImplemented")) unsupported(method, { cause });
    throw cause;
  } finally {
    // A leftover is harmless, and this failure must not hide the verdict.
    await bucket.delete(name, undefined).catch(() => {});
  }
}
