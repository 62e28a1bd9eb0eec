import { Redis } from "ioredis";
import { lender, sortedBy, toBytes, toText, type KeyValue, type Location, type Place } from "./place.js";

const HOUR = 3_600_000;

export function redis({ url }: Location): Place<KeyValue & { ttlHours: number | null }> {
  const using = lender(
    () => new Redis(url),
    (client) => client.quit(),
  );
  return {
    address: url,
    dump: () =>
      using(async (client) => {
        const entries = [];
        for (const key of await client.keysBuffer("*")) {
          const left = await client.pttl(key);
          const value = toText((await client.getBuffer(key))!);
          entries.push({ key: toText(key), value, ttlHours: left < 0 ? null : Math.round(left / HOUR) });
        }
        return { entries: sortedBy(entries, ({ key }) => key) };
      }),
    restore: ({ entries }) =>
      using(async (client) => {
        for (const { key, value, ttlHours } of entries) {
          await client.set(toBytes(key), toBytes(value));
          if (ttlHours !== null) await client.pexpire(toBytes(key), ttlHours * HOUR);
        }
      }),
    clear: async () => void (await using((client) => client.flushdb())),
  };
}
