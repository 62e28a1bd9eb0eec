import { isS3Error, MAX_DELETES, S3Bucket, type ObjectHead } from "../../clients/aws/s3-bucket.js";
import type { S3Sender } from "../../clients/aws/s3-client.js";
import { fitsS3, fromObjectName, MAX_NAME_BYTES, toObjectName } from "../../clients/aws/s3-names.js";
import { chunks } from "../../support/chunks.js";
import { mapConcurrently } from "../../support/concurrently.js";
import { warnOfUnknownOptions } from "../../support/options.js";
import type { Backend, BackendOptions } from "../contract/backend.js";
import { StoreError } from "../contract/errors.js";
import { refuseOldPeer } from "../contract/old-peer.js";

const EXPIRY = "keyschema-expires-at";
// Less than a page, so that a listing's first keys do not wait for a thousand requests.
const HEADS_PER_STEP = 128;

function nameOf(key: string): string {
  const name = toObjectName(key);
  if (fitsS3(name)) return name;
  throw new StoreError("invalid_key", `An S3 key holds at most ${MAX_NAME_BYTES} bytes, once escaped`);
}

function explainOldSdk(error: unknown): never {
  if (/transformToByteArray is not a function/.test(String(error)))
    refuseOldPeer("@aws-sdk/client-s3", "3.188");
  throw error;
}

function msLeft({ metadata }: ObjectHead): number {
  const expiry = metadata?.[EXPIRY];
  if (expiry === undefined) return Infinity;
  if (/^\d+$/.test(expiry)) return Number(expiry) - Date.now();
  throw new StoreError("decode_failed", `The object's ${EXPIRY} is not a time in Unix milliseconds`);
}

/**
 * Keeps each entry as an S3 object of exactly the value's bytes, with its expiry in the metadata.
 * It takes an `S3Client` and never closes it. The bucket must exist.
 *
 * @example
 * ```ts no-run
 * import { S3Client } from "@aws-sdk/client-s3";
 * import { s3Backend } from "keyschema/backends/s3";
 * import { createStore } from "keyschema/store";
 *
 * const store = createStore({ backend: s3Backend(new S3Client({}), { bucket: "my-cache" }) });
 * await store.set("greeting", "hello", { ttl: "10m" });
 * ```
 */
export function s3Backend(
  client: S3Sender,
  settings: { bucket: string },
): Required<Omit<Backend, "getMany" | "setMany" | "close">> {
  if (typeof client?.send !== "function") throw new TypeError("s3Backend takes an S3Client");
  if (typeof settings?.bucket !== "string" || !settings.bucket)
    throw new TypeError("s3Backend needs the name of a bucket");
  warnOfUnknownOptions("s3Backend", settings, ["bucket"]);
  const bucket = new S3Bucket(client, settings.bucket);

  /** Calls `visit` on each entry under `prefix`. S3 lists no metadata, so each costs a request. */
  async function* walk<Result>(
    prefix: string,
    options: BackendOptions | undefined,
    visit: (key: string, head: ObjectHead) => Result | Promise<Result>,
  ): AsyncGenerator<Result | undefined> {
    async function inspect(name: string): Promise<Result | undefined> {
      const key = fromObjectName(name);
      if (!key) return undefined;
      const head = await bucket.head(name, options?.signal);
      return head && visit(key, head);
    }
    for await (const page of bucket.pages(nameOf(prefix), options?.signal)) {
      for (const names of chunks(page, { maxCount: HEADS_PER_STEP }))
        yield* await mapConcurrently(names, inspect, options);
    }
  }

  return {
    async get(key, options) {
      const object = await bucket.get(nameOf(key), options?.signal).catch(explainOldSdk);
      return object && msLeft(object) > 0 ? object.body : undefined;
    },

    async set(key, value, { ttlMs, signal } = {}) {
      const metadata =
        ttlMs === undefined
          ? undefined
          : { [EXPIRY]: String(Math.min(Date.now() + ttlMs, Number.MAX_SAFE_INTEGER)) };
      try {
        await bucket.put(nameOf(key), value, metadata, signal);
      } catch (cause) {
        if (!isS3Error(cause, "EntityTooLarge")) throw cause;
        throw new StoreError("too_large", `The server refuses a value of ${value.length} bytes`, { cause });
      }
    },

    async delete(key, options) {
      await bucket.delete(nameOf(key), options?.signal);
    },

    async deleteMany(keys, options) {
      for (const names of chunks(new Set(keys.map(nameOf)), { maxCount: MAX_DELETES }))
        await bucket.deleteMany(names, options?.signal);
    },

    async *list(prefix, options) {
      for await (const key of walk(prefix, options, (key, head) => msLeft(head) > 0 && key))
        if (key) yield key;
    },

    async ttl(key, options) {
      const head = await bucket.head(nameOf(key), options?.signal);
      const left = head ? msLeft(head) : 0;
      return left > 0 && left < Infinity ? left : undefined;
    },

    async sweep(options) {
      // Not in batches: each delete follows its own check at once, to leave a write the least room between.
      const remove = async (key: string, head: ObjectHead): Promise<boolean> =>
        msLeft(head) <= 0 && bucket.delete(nameOf(key), options?.signal, head.etag);
      let count = 0;
      for await (const removed of walk("", options, remove)) if (removed) count++;
      return count;
    },

    health: (options) => bucket.check(options?.signal),
  };
}
