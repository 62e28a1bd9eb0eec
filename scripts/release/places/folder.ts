import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ClassicLevel } from "classic-level";
import { filesIn } from "../fixtures.js";
import { lender, toBytes, toText, type KeyValue, type Location, type Place } from "./place.js";

export function folder({ url: address }: Location): Place<KeyValue> {
  return {
    address,
    dump: async () => ({
      entries: filesIn(address).map((key) => ({ key, value: toText(readFileSync(join(address, key))) })),
    }),
    async restore({ entries }) {
      for (const { key, value } of entries) {
        mkdirSync(dirname(join(address, key)), { recursive: true });
        writeFileSync(join(address, key), toBytes(value));
      }
    },
    async clear() {
      rmSync(address, { recursive: true });
      mkdirSync(address);
    },
  };
}

export function level(location: Location): Place<KeyValue> {
  const using = lender(
    () => new ClassicLevel<Buffer, Buffer>(location.url, { keyEncoding: "buffer", valueEncoding: "buffer" }),
    (db) => db.close(),
  );
  return {
    ...folder(location),
    async dump() {
      const pairs = await using((db) => db.iterator().all());
      return { entries: pairs.map(([key, value]) => ({ key: toText(key), value: toText(value) })) };
    },
    restore: ({ entries }) =>
      using((db) =>
        db.batch(
          entries.map(({ key, value }) => ({ type: "put", key: toBytes(key), value: toBytes(value) })),
        ),
      ),
  };
}
