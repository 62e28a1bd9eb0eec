import { S3Bucket } from "../../clients/aws/s3-bucket.js";
import type { S3Sender } from "../../clients/aws/s3-client.js";
import { warnOfUnknownOptions } from "../../support/options.js";
import { tableOf, type Table } from "../items/driver.js";
import { ObjectLayout } from "./layout.js";
import { S3Driver } from "./s3-driver.js";

/**
 * A table that keeps each item as a JSON object in a bucket, and enforces conditions with ETags.
 * It takes an `S3Client` and never closes it. The bucket must exist. Indexes cannot be queried.
 *
 * @example
 * ```ts no-run
 * import { S3Client } from "@aws-sdk/client-s3";
 * import { entity } from "keyschema/table";
 * import { s3Table } from "keyschema/table/s3";
 *
 * const table = s3Table(new S3Client({}), { bucket: "blog", prefixes: { author: "people/v1/" } });
 * const authors = entity<{ id: string; name: string }>()({ pk: "author:<id>", sk: "profile" }).on(table);
 * await authors.put({ id: "ada", name: "Ada" }); // people/v1/ada/profile
 * ```
 */
export function s3Table(
  client: S3Sender,
  settings: {
    bucket: string;
    /** Folders for partition keys, by the text before the first colon: `{ author: "people/v1/" }`. */
    prefixes?: Readonly<Record<string, string>> | undefined;
  },
): Table {
  if (typeof client?.send !== "function") throw new TypeError("s3Table takes an S3Client");
  if (typeof settings?.bucket !== "string" || !settings.bucket)
    throw new TypeError("s3Table needs the name of a bucket");
  warnOfUnknownOptions("s3Table", settings, ["bucket", "prefixes"]);
  return tableOf(
    new S3Driver(new S3Bucket(client, settings.bucket), new ObjectLayout(settings.prefixes ?? {})),
  );
}
