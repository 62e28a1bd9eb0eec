import { randomUUID } from "node:crypto";
import { CreateBucketCommand, S3Client } from "@aws-sdk/client-s3";

process.env.AWS_EC2_METADATA_DISABLED = "true";

/** A client that can reach only this port of the loopback address. */
export function s3Client({ port }: { port: number }): S3Client {
  return new S3Client({
    endpoint: `http://127.0.0.1:${port}`,
    forcePathStyle: true,
    region: "us-east-1",
    credentials: { accessKeyId: "test", secretAccessKey: "test" },
  });
}

export async function createBucket(client: S3Client, bucket = `test-${randomUUID()}`): Promise<string> {
  await client.send(new CreateBucketCommand({ Bucket: bucket }));
  return bucket;
}
