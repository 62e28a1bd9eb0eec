import { createStorage } from "unstorage";
import redisDriver from "unstorage/drivers/redis";
import { unstorageBackend } from "../../src/store/backends/unstorage/index.js";

export default {
  server: "redis",
  async open({ url }: { url: string }) {
    const driver = redisDriver({ url });
    const storage = createStorage({ driver });
    // unstorage has no batch calls for bytes.
    const get = (key: string) => storage.getItemRaw(key);
    const set = (key: string, bytes: Uint8Array) => storage.setItemRaw(key, bytes);
    return {
      backend: unstorageBackend(driver),
      bare: {
        get,
        set,
        getMany: (keys: string[]) => Promise.all(keys.map(get)),
        setMany: (entries: [string, Uint8Array][]) =>
          Promise.all(entries.map(([key, bytes]) => set(key, bytes))),
      },
      close: () => storage.dispose(),
    };
  },
};
