// Upstash's REST protocol carries only text. Other bytes travel as hex, which Lua converts on the server.
import { bytesOf, fromHex, textOf, toHex } from "./bytes.js";
import type { RedisCommands, RedisNode } from "./commands.js";
import { pipelined } from "./pipelined.js";
import { toReply } from "./replies.js";
import { runScript } from "./script.js";
import { commandSender, type Requester } from "./upstash-requests.js";

export interface UpstashClient {
  pipeline(): unknown;
  evalsha(...args: never[]): Promise<unknown>;
}

type Send = ReturnType<typeof commandSender>;

const GET_AS_HEX = `
local value = redis.call("GET", KEYS[1])
if not value then return false end
return (string.gsub(value, ".", function(byte) return string.format("%02x", string.byte(byte)) end))`;

const SET_FROM_HEX = `
local value = string.gsub(ARGV[1], "..", function(pair) return string.char(tonumber(pair, 16)) end)
return redis.call("SET", KEYS[1], value, unpack(ARGV, 2))`;

/** The service puts U+FFFD in place of bytes that are not UTF-8. */
const mayBeBinary = (text: string): boolean => text.includes("\uFFFD");

function toArgument(arg: string | Uint8Array): string {
  const text = typeof arg === "string" ? arg : textOf(arg);
  if (text === undefined)
    throw new TypeError("Upstash's protocol cannot carry an argument that is not UTF-8");
  return text;
}

function toNode(send: Send): RedisNode {
  /** A binary key is listed under the name of another, which is kept only if that one exists. */
  const isReal = async (key: string): Promise<boolean> =>
    !mayBeBinary(key) || Number(await send(["EXISTS", key])) === 1;
  return {
    async scan(cursor, pattern, count) {
      const command = ["SCAN", cursor, "MATCH", toArgument(pattern), "COUNT", String(count)];
      const [next, keys] = toReply("SCAN", await send(command)) as [string, string[]];
      const real = await Promise.all(keys.map(isReal));
      return [next, keys.filter((_, index) => real[index]).map(bytesOf)];
    },
    send: async (command, args = []) => toReply(command, await send([command, ...args.map(toArgument)])),
  };
}

export function upstashCommands(requester: Requester): RedisCommands {
  const send = commandSender(requester);
  // A store's values are mostly of one sort, so after a binary one the next read skips the plain GET.
  let expectsBinary = false;

  async function getThroughLua(key: string): Promise<Uint8Array | null> {
    const hex = (await runScript(redis, GET_AS_HEX, [key])) as string | null;
    if (hex === null) return null;
    const value = fromHex(hex);
    expectsBinary = textOf(value) === undefined;
    return value;
  }

  async function exactValue(key: string, text: string | null): Promise<Uint8Array | null> {
    if (text === null) return null;
    return mayBeBinary(text) ? getThroughLua(key) : bytesOf(text);
  }

  const redis: RedisCommands = {
    keyPrefix: new Uint8Array(),
    topology: "service",
    send: async (command, key, args = []) => toReply(command, await send([command, key, ...args])),
    evaluate: async (command, script, keys, args) =>
      toReply(command, await send([command, script, String(keys.length), ...keys, ...args])),
    masters: () => Promise.resolve([toNode(send)]),
    get: async (key) =>
      expectsBinary ? getThroughLua(key) : exactValue(key, (await send(["GET", key])) as string | null),
    set(key, value, ttlMs) {
      const expiry = ttlMs === undefined ? [] : ["PX", String(ttlMs)];
      const text = textOf(value);
      return text === undefined
        ? runScript(redis, SET_FROM_HEX, [key], [toHex(value), ...expiry])
        : send(["SET", key, text, ...expiry]);
    },
    async mget(keys) {
      const texts = (await send(["MGET", ...keys])) as (string | null)[];
      return Promise.all(keys.map((key, index) => exactValue(key, texts[index] as string | null)));
    },
    async mset(entries) {
      const args = entries.flatMap(([key, value]) => [key, textOf(value)]);
      if (args.every((arg) => arg !== undefined)) return send(["MSET", ...args]);
      return pipelined(entries, ([key, value]) => redis.set(key, value, undefined));
    },
    del: (keys) => send(["DEL", ...keys]),
    exists: (keys) => send(["EXISTS", ...keys]) as Promise<number>,
  };
  return redis;
}
