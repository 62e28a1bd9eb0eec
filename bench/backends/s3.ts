import { GetObjectCommand, PutObjectCommand } from "@aws-sdk/client-s3";
import { s3Backend } from "../../src/store/backends/s3.js";
import { createBucket, s3Client } from "../../test/support/s3.js";

export default {
  server: "fauxqs",
  async open(server: { port: number }) {
    const client = s3Client(server);
    const Bucket = await createBucket(client);
    const get = async (Key: string) =>
      (await client.send(new GetObjectCommand({ Bucket, Key }))).Body!.transformToByteArray();
    const set = (Key: string, Body: Uint8Array) => client.send(new PutObjectCommand({ Bucket, Key, Body }));
    return {
      // It has no getMany or setMany, as S3 has none: a store makes the single calls.
      backend: s3Backend(client, { bucket: Bucket }),
      bare: {
        get,
        set,
        getMany: (keys: readonly string[]) => Promise.all(keys.map(get)),
        setMany: (entries: readonly (readonly [string, Uint8Array])[]) =>
          Promise.all(entries.map(([key, bytes]) => set(key, bytes))),
      },
      close: () => client.destroy(),
    };
  },
};
