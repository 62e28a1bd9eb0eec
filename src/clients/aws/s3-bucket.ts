// The requests to one bucket, by object name. A missing object is `undefined`; a missing bucket is an error.
import {
  DeleteObjectCommand,
  DeleteObjectsCommand,
  GetObjectCommand,
  HeadBucketCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  type S3Client,
} from "@aws-sdk/client-s3";
import { type Signal, withSignal } from "../../support/abort.js";
import type { S3Sender } from "./s3-client.js";
import { sendWrite } from "./writes.js";

export const MAX_DELETES = 1000;

export interface ObjectHead {
  etag: string | undefined;
  metadata: Record<string, string> | undefined;
}

export type Precondition = { IfMatch: string } | { IfNoneMatch: "*" };

export type WriteOutcome = "applied" | "refused";

export function isS3Error(error: unknown, ...names: string[]): boolean {
  return names.includes((Object(error) as Error).name);
}

/** By the status, since the answer to a HEAD has no body to name the error. */
export function isDenied(error: unknown): boolean {
  return (Object(error) as { $metadata?: { httpStatusCode?: number } }).$metadata?.httpStatusCode === 403;
}

function ignoringS3Errors(...names: string[]): (error: unknown) => undefined {
  return (error) => {
    if (!isS3Error(error, ...names)) throw error;
  };
}

async function outcomeOf(request: Promise<unknown>): Promise<WriteOutcome> {
  try {
    await request;
    return "applied";
  } catch (error) {
    if (!isS3Error(error, "PreconditionFailed", "ConditionalRequestConflict", "NoSuchKey")) throw error;
    return "refused";
  }
}

// Any options at all turn off the client's `cacheMiddleware`.
async function sending<Output>(
  signal: Signal,
  send: (options?: { abortSignal?: AbortSignal }) => Promise<Output>,
): Promise<Output> {
  return signal ? withSignal(signal, send) : send();
}

export class S3Bucket {
  readonly #client: S3Client;
  readonly #bucket: string;

  constructor(client: S3Sender, bucket: string) {
    this.#client = client as S3Client;
    this.#bucket = bucket;
  }

  /** Rejects unless the bucket exists and may be listed. */
  async check(signal: Signal): Promise<void> {
    try {
      await sending(signal, (options) =>
        this.#client.send(new HeadBucketCommand({ Bucket: this.#bucket }), options),
      );
    } catch (cause) {
      if (!isS3Error(cause, "NotFound")) throw cause;
      // The answer to a HEAD has no body, so the SDK's error says nothing.
      const error = new Error(`The bucket "${this.#bucket}" does not exist`, { cause });
      throw Object.assign(error, { name: "NoSuchBucket" });
    }
  }

  async get(name: string, signal: Signal): Promise<(ObjectHead & { body: Uint8Array }) | undefined> {
    const command = new GetObjectCommand({ Bucket: this.#bucket, Key: name });
    // An abort must stop the body's download too.
    return sending(signal, async (options) => {
      const object = await this.#client.send(command, options).catch(ignoringS3Errors("NoSuchKey"));
      if (!object) return undefined;
      return {
        etag: object.ETag,
        metadata: object.Metadata,
        body: await object.Body!.transformToByteArray(),
      };
    });
  }

  async head(name: string, signal: Signal): Promise<ObjectHead | undefined> {
    const command = new HeadObjectCommand({ Bucket: this.#bucket, Key: name });
    const object = await sending(signal, (options) => this.#client.send(command, options)).catch(
      ignoringS3Errors("NotFound"),
    );
    // A HEAD gets the same answer for a missing bucket.
    if (!object) {
      await this.check(signal).catch((error: unknown) => {
        // A policy that is limited to a prefix denies the check, and only a bucket that exists does that.
        if (!isDenied(error)) throw error;
      });
    }
    return object && { etag: object.ETag, metadata: object.Metadata };
  }

  async put(name: string, body: Uint8Array, metadata: ObjectHead["metadata"], signal: Signal): Promise<void> {
    const input = { Bucket: this.#bucket, Key: name, Body: body, ...(metadata && { Metadata: metadata }) };
    await sending(signal, (options) => this.#client.send(new PutObjectCommand(input), options));
  }

  /** Some servers ignore `precondition`. It may reject with an `UnknownOutcome`. */
  putJson(
    name: string,
    json: string,
    options: { idempotent: boolean; precondition?: Precondition; metadata?: Record<string, string> },
    signal: Signal,
  ): Promise<WriteOutcome> {
    const { precondition, metadata } = options;
    const object = { Body: json, ContentType: "application/json", ...(metadata && { Metadata: metadata }) };
    const command = new PutObjectCommand({ Bucket: this.#bucket, Key: name, ...object, ...precondition });
    const request = sendWrite(command, options, () =>
      withSignal(signal, (http) => this.#client.send(command, http)),
    );
    return precondition ? outcomeOf(request) : request.then(() => "applied");
  }

  /** Some servers ignore `etag`. It may reject with an `UnknownOutcome`. */
  deleteIf(
    name: string,
    options: { idempotent: boolean; etag?: string },
    signal: Signal,
  ): Promise<WriteOutcome> {
    const command = new DeleteObjectCommand({ Bucket: this.#bucket, Key: name, IfMatch: options.etag });
    const request = sendWrite(command, options, () =>
      withSignal(signal, (http) => this.#client.send(command, http)),
    );
    return options.etag
      ? outcomeOf(request)
      : request.catch(ignoringS3Errors("NoSuchKey")).then(() => "applied");
  }

  /** False if the server says that the object is gone or no longer has `etag`. Some ignore `etag`. */
  async delete(name: string, signal: Signal, etag?: string): Promise<boolean> {
    const command = new DeleteObjectCommand({ Bucket: this.#bucket, Key: name, IfMatch: etag });
    const changed = etag ? ["PreconditionFailed", "ConditionalRequestConflict"] : [];
    return !!(await sending(signal, (options) => this.#client.send(command, options)).catch(
      ignoringS3Errors("NoSuchKey", ...changed),
    ));
  }

  /** Takes from one to `MAX_DELETES` names. */
  async deleteMany(names: readonly string[], signal: Signal): Promise<void> {
    const Delete = { Objects: names.map((Key) => ({ Key })), Quiet: true };
    const command = new DeleteObjectsCommand({ Bucket: this.#bucket, Delete });
    // The request succeeds even if every delete in it fails.
    const { Errors = [] } = await sending(signal, (options) => this.#client.send(command, options));
    const failures = Errors.filter(({ Code }) => Code !== "NoSuchKey");
    if (!failures[0]) return;
    const count = `${failures.length} of ${names.length} objects`;
    throw new AggregateError(failures, `${count} were not deleted, the first with ${failures[0].Code}`);
  }

  /** The names that start with `prefix`, a page at a time. A page may be empty. */
  async *pages(
    prefix: string,
    signal: Signal,
    narrowing?: { Delimiter?: string; StartAfter?: string },
  ): AsyncGenerator<string[], void> {
    let token: string | undefined;
    do {
      const input = { Bucket: this.#bucket, Prefix: prefix, ContinuationToken: token, ...narrowing };
      const page = await sending(signal, (options) =>
        this.#client.send(new ListObjectsV2Command(input), options),
      );
      token = page.NextContinuationToken;
      if (page.IsTruncated && !token) throw new Error("The listing was cut short, with no way to go on");
      yield (page.Contents ?? []).map(({ Key }) => Key!);
    } while (token);
  }
}
