import { promisify } from "node:util";
import { createClient } from "node-zookeeper-client";
import { zookeeperBackend } from "../../src/store/backends/zookeeper/index.js";

const pathOf = (key: string) => `/bare/${encodeURIComponent(key)}`;

function unlessMissing(error: Error): undefined {
  if (error.name !== "NO_NODE") throw error;
}

export default {
  server: "zookeeper",
  async open(server: { port: number }) {
    const client = createClient(`127.0.0.1:${server.port}`);
    client.connect();
    const getData = promisify<string, Buffer>(client.getData.bind(client));
    const setData = promisify<string, Buffer, unknown>(client.setData.bind(client));
    const create = promisify<string, Buffer, string>(client.create.bind(client));
    await promisify<string, string>(client.mkdirp.bind(client))("/bare");

    const get = (key: string) => getData(pathOf(key)).catch(unlessMissing);
    async function set(key: string, bytes: Uint8Array) {
      const data = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
      if (!(await setData(pathOf(key), data).catch(unlessMissing))) await create(pathOf(key), data);
    }
    return {
      backend: zookeeperBackend(client),
      bare: {
        get,
        set,
        getMany: (keys: readonly string[]) => Promise.all(keys.map(get)),
        setMany: (entries: readonly (readonly [string, Uint8Array])[]) =>
          Promise.all(entries.map(([key, bytes]) => set(key, bytes))),
      },
      close: () => client.close(),
    };
  },
};
