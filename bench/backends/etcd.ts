import { Etcd3, type IRequestOp } from "etcd3";
import { etcdBackend } from "../../src/store/backends/etcd/index.js";
import { chunks } from "../../src/support/chunks.js";

const bufferOf = (bytes: Uint8Array) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export default {
  server: "etcd",
  async open(server: { port: number }) {
    const client = new Etcd3({ hosts: `http://127.0.0.1:${server.port}` });
    const bare = client.namespace("bare/");
    await bare.get("connect");
    async function inTransactions(operations: Promise<IRequestOp>[]) {
      const parts = [...chunks(await Promise.all(operations), { maxCount: 128 })];
      const replies = await Promise.all(parts.map((success) => bare.kv.txn({ success })));
      return replies.flatMap((reply) => reply.responses);
    }
    return {
      backend: etcdBackend(client.namespace("ours/")),
      bare: {
        get: (key: string) => bare.get(key).buffer(),
        set: (key: string, bytes: Uint8Array) => bare.put(key).value(bufferOf(bytes)).exec(),
        async getMany(keys: readonly string[]) {
          const responses = await inTransactions(keys.map((key) => bare.get(key).op()));
          return responses.map((response) => response.response_range.kvs[0]?.value);
        },
        setMany: (entries: readonly (readonly [string, Uint8Array])[]) =>
          inTransactions(entries.map(([key, bytes]) => bare.put(key).value(bufferOf(bytes)).op())),
      },
      close: () => client.close(),
    };
  },
};
