import {
  DeleteBucketCommand,
  DeleteObjectCommand,
  GetObjectCommand,
  ListBucketsCommand,
  paginateListObjectsV2,
  PutObjectCommand,
  type S3Client,
} from "@aws-sdk/client-s3";
import { createBucket, s3Client } from "../../../test/support/s3.js";
import { lender, sortedBy, toBytes, toText, type Location, type Place } from "./place.js";

interface Entry {
  Bucket: string;
  Key: string;
  ContentType: string | undefined;
  Metadata: Record<string, string> | undefined;
  Body: string;
}

async function contentsOf(client: S3Client) {
  const { Buckets = [] } = await client.send(new ListBucketsCommand());
  const buckets = Buckets.map(({ Name }) => Name!).sort();
  const objects = [];
  for (const Bucket of buckets) {
    for await (const { Contents = [] } of paginateListObjectsV2({ client }, { Bucket })) {
      objects.push(...Contents.map(({ Key }) => ({ Bucket, Key: Key! })));
    }
  }
  return { buckets, objects: sortedBy(objects, ({ Bucket, Key }) => `${Bucket}/${Key}`) };
}

export function s3({ url }: Location): Place<Entry, string> {
  const port = Number(new URL(url).port);
  const using = lender(
    () => s3Client({ port }),
    (client) => client.destroy(),
  );
  return {
    address: `http://127.0.0.1:${port}`,
    dump: () =>
      using(async (client) => {
        const { buckets, objects } = await contentsOf(client);
        const entries = [];
        for (const object of objects) {
          const { ContentType, Metadata, Body } = await client.send(new GetObjectCommand(object));
          entries.push({
            ...object,
            ContentType,
            Metadata,
            Body: toText(await Body!.transformToByteArray()),
          });
        }
        return { definitions: buckets, entries };
      }),
    restore: ({ definitions = [], entries }) =>
      using(async (client) => {
        for (const bucket of definitions) await createBucket(client, bucket);
        for (const entry of entries)
          await client.send(new PutObjectCommand({ ...entry, Body: toBytes(entry.Body) }));
      }),
    clear: () =>
      using(async (client) => {
        const { buckets, objects } = await contentsOf(client);
        for (const object of objects) await client.send(new DeleteObjectCommand(object));
        for (const Bucket of buckets) await client.send(new DeleteBucketCommand({ Bucket }));
      }),
  };
}
