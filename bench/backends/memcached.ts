import memjs from "memjs";
import { memcachedBackend } from "../../src/store/backends/memcached/index.js";

export default {
  server: "memcached",
  async open({ port }: { port: number }) {
    const client = memjs.Client.create(`127.0.0.1:${port}`, { timeout: 10 });
    const get = async (key: string) => (await client.get(key)).value;
    const set = (key: string, bytes: Uint8Array) =>
      client.set(key, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), {});
    return {
      backend: memcachedBackend(client),
      bare: {
        get,
        set,
        getMany: (keys: string[]) => Promise.all(keys.map(get)),
        setMany: (entries: [string, Uint8Array][]) =>
          Promise.all(entries.map(([key, bytes]) => set(key, bytes))),
      },
      close: () => client.close(),
    };
  },
};
