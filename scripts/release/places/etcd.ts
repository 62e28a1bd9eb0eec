import { Etcd3 } from "etcd3";
import { lender, toBytes, toText, type KeyValue, type Location, type Place } from "./place.js";

export function etcd({ url }: Location): Place<KeyValue> {
  const using = lender(
    () => new Etcd3({ hosts: new URL(url).host }),
    (client) => client.close(),
  );
  return {
    address: url,
    async dump() {
      const { kvs } = await using((client) => client.getAll().exec());
      return { entries: kvs.map(({ key, value }) => ({ key: toText(key), value: toText(value) })) };
    },
    restore: ({ entries }) =>
      using(async (client) => {
        for (const { key, value } of entries) await client.put(toBytes(key)).value(toBytes(value));
      }),
    clear: async () => void (await using((client) => client.delete().all().exec())),
  };
}
