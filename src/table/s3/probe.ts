// Finds out, on a scratch object, whether a server enforces conditions and how it wants ETags written.
// It asks no more of a bucket's policy than the write that needs it: the same prefix, and a condition on every PUT.
import {
  isDenied,
  isS3Error,
  type WriteOutcome,
  type Precondition,
  type S3Bucket,
} from "../../clients/aws/s3-bucket.js";
import { fitsS3 } from "../../clients/aws/s3-names.js";
import { UnknownOutcome } from "../../clients/aws/writes.js";
import { TableError } from "../errors.js";

export type Method = "PUT" | "DELETE";
export type Spelling = (etag: string) => string;

const unquoted: Spelling = (etag) => etag.replaceAll('"', "");
const quoted: Spelling = (etag) => `"${unquoted(etag)}"`;
const WRONG_ETAG = "0".repeat(32);
const MAX_TRIES = 3;

function unsupported(method: Method, options?: { cause: unknown }): never {
  const needs = method === "PUT" ? "an update or a put with a condition" : "a remove with a condition";
  throw new TableError(
    "unsupported",
    `this S3 server does not enforce conditions on ${method}, which ${needs} needs ` +
      "(or @aws-sdk/client-s3 is older than 3.700, and does not send them)",
    options,
  );
}

/** The item's name and a suffix that no sort key has, so that no listing takes it for an item. */
function scratchName(itemName: string): string {
  const suffix = `.keyschema-probe-${crypto.randomUUID()}`;
  const characters = [...itemName];
  while (!fitsS3(characters.join("") + suffix)) characters.pop();
  return characters.join("") + suffix;
}

async function findSpelling(bucket: S3Bucket, name: string, method: Method): Promise<Spelling | undefined> {
  const put = (precondition: Precondition): Promise<WriteOutcome> =>
    bucket.putJson(name, "{}", { idempotent: true, precondition }, undefined);
  const replace = (etag: string): Promise<WriteOutcome> =>
    method === "PUT" ? put({ IfMatch: etag }) : bucket.deleteIf(name, { idempotent: true, etag }, undefined);
  const create = (): Promise<WriteOutcome> => put({ IfNoneMatch: "*" });

  if (method === "DELETE") {
    await create();
  } else {
    // A policy may allow only one of the two headers. A server that tells them apart reads both.
    const replaced = await replace(quoted(WRONG_ETAG)).catch(unlessDenied);
    // Or else an update could bring a removed item back.
    if (replaced === "applied") return undefined;
    const created = await (replaced ? create().catch(unlessDenied) : create());
    if (created && (await create()) === "applied") return undefined;
    if (!replaced || !created) return quoted;
  }

  const etag = (await bucket.get(name, undefined))?.etag;
  if (!etag) return undefined;
  for (const spell of [quoted, unquoted]) {
    if ((await replace(spell(WRONG_ETAG))) === "applied") return undefined;
    if ((await replace(spell(etag))) === "applied") return spell;
  }
  return undefined;
}

function unlessDenied(error: unknown): undefined {
  if (!isDenied(error)) throw error;
}

/** A leftover is harmless, and a failure here must not hide the verdict. */
async function removeScratch(bucket: S3Bucket, name: string): Promise<void> {
  try {
    await bucket.delete(name, undefined);
  } catch (error) {
    // A policy may ask for a condition on deletes too.
    if (isDenied(error)) await bucket.delete(name, undefined, "*").catch(() => {});
  }
}

/** Takes no signal, since calls share it and the scratch object has to be removed. */
export async function probe(bucket: S3Bucket, method: Method, itemName: string): Promise<Spelling> {
  for (let tries = 1; ; tries++) {
    const name = scratchName(itemName);
    try {
      return (await findSpelling(bucket, name, method)) ?? unsupported(method);
    } catch (error) {
      if (isS3Error(error, "NotImplemented")) unsupported(method, { cause: error });
      if (!(error instanceof UnknownOutcome)) throw error;
      // Only the scratch object's state is unknown. The caller's item has not been touched.
      if (tries === MAX_TRIES) throw error.cause;
    } finally {
      await removeScratch(bucket, name);
    }
  }
}
