// Commands are sent raw: the client's own methods may answer from its client-side cache, which can lag
// behind a write and hands the same buffer to every reader. Raw commands do not get the key prefix.
import { toBuffer, toBuffers } from "./bytes.js";
import { mastersIn } from "./cluster.js";
import type { RedisCommands, RedisNode } from "./commands.js";
import { type Reply, toReply } from "./replies.js";

type Argument = string | Buffer;

interface NodeRedisSingle {
  readonly _keyPrefix?: Argument | undefined;
  sendCommand(args: Argument[], options: object): Promise<unknown>;
}

interface NodeRedisRouter {
  readonly _keyPrefix?: Argument | undefined;
  sendCommand(
    key: Argument | undefined,
    isReadonly: boolean,
    args: Argument[],
    options: object,
  ): Promise<unknown>;
}

interface NodeRedisCluster extends NodeRedisRouter {
  readonly masters: readonly unknown[];
  nodeClient(master: unknown): NodeRedisSingle | Promise<NodeRedisSingle>;
}

/** Before 4.6. */
interface EarlyNodeRedisCluster extends NodeRedisRouter {
  getMasters(): { client?: unknown }[];
}

export type NodeRedisClient = NodeRedisSingle | NodeRedisCluster | EarlyNodeRedisCluster;

/** Asks for strings as bytes and for maps as flat lists. This replaces any mapping that the client was given. */
function replyOptions(): object {
  // Version 4 reads the first. The later ones read the second, where 36 is RESP's "$" and 37 its "%".
  // 44 is a double, which version 5 would round: it reads the score 0.1 as 0.10000000000000002.
  return { returnBuffers: true, typeMapping: { 36: Buffer, 37: Array, 44: String } };
}

async function clusterMasters(cluster: NodeRedisCluster | EarlyNodeRedisCluster): Promise<NodeRedisSingle[]> {
  const slots = await cluster.sendCommand(undefined, false, ["CLUSTER", "SLOTS"], replyOptions());
  const { length } = mastersIn(toReply("CLUSTER", slots));
  const known =
    "masters" in cluster
      ? await Promise.all(cluster.masters.map(async (master) => cluster.nodeClient(master)))
      : cluster.getMasters().map(({ client }) => client as NodeRedisSingle);
  // The client learns of a new master only when a command is redirected there.
  if (known.length < length)
    throw new Error(`The client knows only ${known.length} of the Redis cluster's ${length} masters`);
  return known;
}

function toNode(node: NodeRedisSingle): RedisNode {
  const options = replyOptions();
  return {
    async scan(cursor, pattern, count) {
      const args = ["SCAN", cursor, "MATCH", toBuffer(pattern), "COUNT", String(count)];
      const [next, keys] = (await node.sendCommand(args, options)) as [Buffer, Buffer[]];
      return [next.toString(), keys];
    },
    send: async (command, args = []) =>
      toReply(command, await node.sendCommand([command, ...toBuffers(args)], options)),
  };
}

export function nodeRedisCommands(client: NodeRedisClient): RedisCommands {
  const prefix = client._keyPrefix ?? "";
  const isCluster = "masters" in client || "getMasters" in client;
  const options = replyOptions();
  const stored = (key: string): Argument =>
    typeof prefix === "string" ? prefix + key : Buffer.concat([prefix, Buffer.from(key)]);
  // Reads are not marked read-only, so that they reach the master and see the write before them.
  const sendRaw = <Raw>(args: Argument[], keyIndex = 1): Promise<Raw> =>
    (isCluster
      ? client.sendCommand(args[keyIndex], false, args, options)
      : client.sendCommand(args, options)) as Promise<Raw>;
  const sendForText = async (args: [string, ...Argument[]], keyIndex?: number): Promise<Reply> =>
    toReply(args[0], await sendRaw(args, keyIndex));

  return {
    keyPrefix: Buffer.from(prefix),
    topology: isCluster ? "cluster" : "single",
    send: (command, key, args = []) => sendForText([command, stored(key), ...args]),
    evaluate: (command, script, keys, args) =>
      sendForText([command, script, String(keys.length), ...keys.map(stored), ...args], 3),
    get: (key) => sendRaw(["GET", stored(key)]),
    set: (key, value, ttlMs) =>
      sendRaw(
        ttlMs === undefined
          ? ["SET", stored(key), toBuffer(value)]
          : ["SET", stored(key), toBuffer(value), "PX", String(ttlMs)],
      ),
    del: (keys) => sendRaw(["DEL", ...keys.map(stored)]),
    exists: (keys) => sendRaw(["EXISTS", ...keys.map(stored)]),
    mget: (keys) => sendRaw(["MGET", ...keys.map(stored)]),
    mset: (entries) =>
      sendRaw(["MSET", ...entries.flatMap(([key, value]) => [stored(key), toBuffer(value)])]),
    masters: async () => (isCluster ? await clusterMasters(client) : [client]).map(toNode),
  };
}
