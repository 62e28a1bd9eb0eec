// Commands are sent raw: the client's own methods may answer from its client-side cache, which can lag
// behind a write and hands the same buffer to every reader. Raw commands do not get the key prefix.
import type { RedisCommands, RedisNode } from "./commands.js";

type Argument = string | Buffer;

// 36 is "$", the protocol's mark for a bulk string. This replaces any mapping the client was given.
const AS_BYTES = { typeMapping: { 36: Buffer } };

interface NodeRedisSingle {
  readonly _keyPrefix?: Argument | undefined;
  sendCommand(args: Argument[], options: typeof AS_BYTES): Promise<unknown>;
}

interface NodeRedisCluster {
  readonly _keyPrefix?: Argument | undefined;
  readonly masters: readonly unknown[];
  nodeClient(master: unknown): NodeRedisSingle | Promise<NodeRedisSingle>;
  sendCommand(
    key: Argument | undefined,
    isReadonly: boolean,
    args: Argument[],
    options: typeof AS_BYTES,
  ): Promise<unknown>;
}

export type NodeRedisClient = NodeRedisSingle | NodeRedisCluster;

type SlotRange = [first: number, last: number, master: [host: Buffer, port: number, id: Buffer]];

async function clusterMasters(cluster: NodeRedisCluster): Promise<NodeRedisSingle[]> {
  const ranges = (await cluster.sendCommand(undefined, false, ["CLUSTER", "SLOTS"], AS_BYTES)) as SlotRange[];
  const { size } = new Set(ranges.map(([, , [, , id]]) => id.toString()));
  // The client learns of a new master only when a command is redirected there.
  if (cluster.masters.length < size)
    throw new Error(`The client knows only ${cluster.masters.length} of the Redis cluster's ${size} masters`);
  return Promise.all(cluster.masters.map(async (master) => cluster.nodeClient(master)));
}

function toNode(node: NodeRedisSingle): RedisNode {
  return {
    scan: (cursor, pattern, count) =>
      node.sendCommand(["SCAN", cursor, "MATCH", pattern, "COUNT", String(count)], AS_BYTES) as ReturnType<
        RedisNode["scan"]
      >,
    ping: () => node.sendCommand(["PING"], AS_BYTES),
  };
}

export function nodeRedisCommands(client: NodeRedisClient): RedisCommands {
  const prefix = client._keyPrefix ?? "";
  const isCluster = "masters" in client;
  const stored = (key: string): Argument =>
    typeof prefix === "string" ? prefix + key : Buffer.concat([prefix, Buffer.from(key)]);
  // Reads are not marked read-only, so that they reach the master and see the write before them.
  const send = <Reply>(args: Argument[]): Promise<Reply> =>
    (isCluster
      ? client.sendCommand(args[1], false, args, AS_BYTES)
      : client.sendCommand(args, AS_BYTES)) as Promise<Reply>;

  return {
    keyPrefix: Buffer.from(prefix),
    isCluster,
    get: (key) => send(["GET", stored(key)]),
    set: (key, value, ttlMs) =>
      send(
        ttlMs === undefined ? ["SET", stored(key), value] : ["SET", stored(key), value, "PX", String(ttlMs)],
      ),
    pttl: (key) => send(["PTTL", stored(key)]),
    del: (keys) => send(["DEL", ...keys.map(stored)]),
    exists: (keys) => send(["EXISTS", ...keys.map(stored)]),
    mget: (keys) => send(["MGET", ...keys.map(stored)]),
    mset: (entries) => send(["MSET", ...entries.flatMap(([key, value]) => [stored(key), value])]),
    masters: async () => (isCluster ? await clusterMasters(client) : [client]).map(toNode),
  };
}
