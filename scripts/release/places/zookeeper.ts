import { once } from "node:events";
import { promisify } from "node:util";
import zk from "node-zookeeper-client";
import { lender, toBytes, toText, type Location, type Place } from "./place.js";

interface Node {
  path: string;
  data: string | null;
}

/** Parents come before their children. The server's own `/zookeeper` is left out. */
async function nodesUnder(client: zk.Client, parent = ""): Promise<Node[]> {
  const children = await promisify<string, string[]>(client.getChildren).call(client, parent || "/");
  const paths = children.sort().map((child) => `${parent}/${child}`);
  const nodes: Node[] = [];
  for (const path of paths.filter((each) => each !== "/zookeeper")) {
    const data = await promisify<string, Buffer | undefined>(client.getData).call(client, path);
    nodes.push({ path, data: data ? toText(data) : null }, ...(await nodesUnder(client, path)));
  }
  return nodes;
}

const commit = async (transaction: zk.Transaction) =>
  void (await promisify(transaction.commit).call(transaction));

export function zookeeper({ url }: Location): Place<Node> {
  async function open() {
    const client = zk.createClient(new URL(url).host);
    client.connect();
    await once(client, "connected");
    return client;
  }
  const using = lender(open, (client) => client.close());
  return {
    address: url,
    dump: async () => ({ entries: await using(nodesUnder) }),
    restore: ({ entries }) =>
      using((client) => {
        const transaction = client.transaction();
        for (const { path, data } of entries) {
          // In two steps, as the backend writes: a sweep passes over a node whose version is still 0.
          transaction.create(path);
          if (data !== null) transaction.setData(path, toBytes(data));
        }
        return commit(transaction);
      }),
    clear: () =>
      using(async (client) => {
        const transaction = client.transaction();
        for (const { path } of (await nodesUnder(client)).reverse()) transaction.remove(path);
        await commit(transaction);
      }),
  };
}
