import { connect } from "node:net";
import memjs from "memjs";
import { lender, toBytes, toText, type KeyValue, type Location, type Place } from "./place.js";

/** memjs cannot list, so this asks in the text protocol. */
async function keysOf({ hostname, port }: URL): Promise<string[]> {
  const socket = connect(Number(port), hostname).setEncoding("latin1");
  socket.write("lru_crawler metadump hash\r\n");
  let reply = "";
  for await (const chunk of socket) {
    reply += chunk;
    if (reply.endsWith("END\r\n")) break;
    if (/^(BUSY|\w*ERROR)/.test(reply)) throw new Error(`Memcached did not list its keys: ${reply}`);
  }
  return [...reply.matchAll(/^key=(\S+)/gm)].map(([, key]) => decodeURIComponent(key!)).sort();
}

export function memcached({ url }: Location): Place<KeyValue> {
  const using = lender(
    () => memjs.Client.create(new URL(url).host, { timeout: 20, conntimeout: 20 }),
    (client) => client.close(),
  );
  return {
    address: url,
    dump: () =>
      using(async (client) => {
        const entries = [];
        for (const key of await keysOf(new URL(url))) {
          // A flushed item is listed until something reads it.
          const { value } = await client.get(key);
          if (value) entries.push({ key, value: toText(value) });
        }
        return { entries };
      }),
    restore: ({ entries }) =>
      using(async (client) => {
        for (const { key, value } of entries) await client.set(key, toBytes(value), { expires: 0 });
      }),
    clear: async () => void (await using((client) => client.flush())),
  };
}
