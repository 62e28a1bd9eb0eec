import { Redis } from "ioredis";
import { lender, sortedBy, toBytes, toText, type Location, type Place } from "./place.js";

const HOUR = 3_600_000;

/** A string's bytes, or the command that makes a structure with its arguments after the key. */
type Value = string | { command: string; args: string[] };

async function valueAt(client: Redis, key: Buffer): Promise<Value> {
  const type = await client.type(key);
  switch (type) {
    case "string":
      return toText((await client.getBuffer(key))!);
    case "list":
      return { command: "RPUSH", args: (await client.lrangeBuffer(key, 0, -1)).map(toText) };
    case "set":
      return { command: "SADD", args: (await client.smembersBuffer(key)).map(toText).sort() };
    case "hash": {
      const args = [];
      for (const field of sortedBy(await client.hkeysBuffer(key), toText))
        args.push(toText(field), toText((await client.hgetBuffer(key, field))!));
      return { command: "HSET", args };
    }
    case "zset": {
      const args = [];
      for (const member of await client.zrangeBuffer(key, "0", "-1"))
        args.push((await client.zscore(key, member))!, toText(member));
      return { command: "ZADD", args };
    }
    default:
      throw new Error(`A Redis ${type} cannot be dumped.`);
  }
}

export function redis({ url }: Location): Place<{ key: string; value: Value; ttlHours: number | null }> {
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
          const value = await valueAt(client, key);
          entries.push({ key: toText(key), value, ttlHours: left < 0 ? null : Math.round(left / HOUR) });
        }
        return { entries: sortedBy(entries, ({ key }) => key) };
      }),
    restore: ({ entries }) =>
      using(async (client) => {
        for (const { key, value, ttlHours } of entries) {
          if (typeof value === "string") await client.set(toBytes(key), toBytes(value));
          else await client.call(value.command, toBytes(key), ...value.args.map(toBytes));
          if (ttlHours !== null) await client.pexpire(toBytes(key), ttlHours * HOUR);
        }
      }),
    clear: async () => void (await using((client) => client.flushdb())),
  };
}
