// For ioredis, and for iovalkey, which is a fork of it.
import { toBuffer, toBuffers } from "./bytes.js";
import type { RedisCommands, RedisNode } from "./commands.js";
import { answered } from "./ping.js";
import { type Reply, toReply } from "./replies.js";

// Decoding costs by the byte, while the saving is per command.
const MAX_TEXT_BYTES = 1024;

const MAX_ARGUMENTS = 1000;

interface IoredisNode {
  scanBuffer(
    cursor: string,
    match: "MATCH",
    pattern: string | Buffer,
    count: "COUNT",
    size: number,
  ): Promise<[Buffer, Buffer[]]>;
  ping(): Promise<unknown>;
}

interface IoredisSingle extends IoredisNode {
  readonly options: { keyPrefix?: string | Uint8Array | undefined };
  readonly commandQueue?: { readonly length: number };
  readonly stream?: { readonly writableCorked: number; cork(): void; uncork(): void };
  getBuffer(key: string): Promise<Buffer | null>;
  set(key: string, value: string | Buffer): Promise<unknown>;
  set(key: string, value: string | Buffer, px: "PX", ttlMs: number): Promise<unknown>;
  del(keys: string[]): Promise<unknown>;
  exists(keys: string[]): Promise<number | string>;
  mgetBuffer(keys: string[]): Promise<(Buffer | null)[]>;
  mset(entries: Map<string, Buffer>): Promise<unknown>;
}

interface IoredisCluster extends IoredisSingle {
  nodes(role: "master"): IoredisNode[];
  refreshSlotsCache(done: (error?: Error | null) => void): void;
}

export type IoredisClient = IoredisSingle | IoredisCluster;

async function clusterMasters(cluster: IoredisCluster): Promise<IoredisNode[]> {
  // Until it is connected, a cluster knows only its seed nodes.
  await answered(cluster.ping());
  // It also forgets a master whose connection has ended, until the next refresh.
  await new Promise<void>((resolve, reject) => {
    cluster.refreshSlotsCache((error) => (error ? reject(error) : resolve()));
  });
  const masters = cluster.nodes("master");
  if (!masters.length) throw new Error("The Redis cluster has no known master");
  return masters;
}

/** Goes through the command's own method: with auto-pipelining, older versions garble `call`. */
async function callMethod(client: object, command: string, args: (string | Buffer)[]): Promise<Reply> {
  const method: unknown = Reflect.get(client, command.toLowerCase());
  if (typeof method !== "function") throw new TypeError(`This version of ioredis has no ${command}`);
  // A long list would overflow the stack as arguments. The client flattens a nested one, but more slowly.
  return toReply(command, await method.apply(client, args.length > MAX_ARGUMENTS ? [args] : args));
}

/** A view of the client that adds no prefix. A command takes its prefix from `options` as it is made. */
function withoutPrefix(node: IoredisNode): object {
  const client = node as IoredisSingle & { sendCommand(command: unknown): unknown };
  if (!client.options?.keyPrefix) return client;
  return Object.create(client, {
    options: { value: { ...client.options, keyPrefix: "", enableAutoPipelining: false } },
    sendCommand: { value: (command: unknown) => client.sendCommand(command) },
  }) as object;
}

function toNode(node: IoredisNode): RedisNode {
  const unprefixed = withoutPrefix(node);
  return {
    async scan(cursor, pattern, count) {
      const [next, keys] = await node.scanBuffer(cursor, "MATCH", toBuffer(pattern), "COUNT", count);
      return [next.toString(), keys];
    },
    send(command, args = []) {
      joinWrites(node as IoredisSingle);
      return callMethod(unprefixed, command, toBuffers(args));
    },
  };
}

// ioredis builds a command faster from strings alone, and valid UTF-8 goes out as the same bytes.
function toArgument(bytes: Uint8Array): string | Buffer {
  const value = toBuffer(bytes);
  if (value.length > MAX_TEXT_BYTES) return value;
  const text = value.toString();
  // Invalid bytes decode to U+FFFD.
  return text.includes("\uFFFD") ? value : text;
}

/** Under load, lets commands that are made together leave in one write, as node-redis does by itself. */
function joinWrites({ commandQueue, stream }: IoredisClient): void {
  if (!commandQueue?.length || !stream || stream.writableCorked) return;
  stream.cork();
  // Fake timers replace `process.nextTick` and `queueMicrotask`, and would leave the socket corked.
  void Promise.resolve().then(() => stream.uncork());
}

export function ioredisCommands(client: IoredisClient): RedisCommands {
  return {
    keyPrefix: Buffer.from(client.options.keyPrefix ?? ""),
    topology: "nodes" in client ? "cluster" : "single",
    send(command, key, args = []) {
      joinWrites(client);
      return callMethod(client, command, [key, ...args]);
    },
    evaluate(command, script, keys, args) {
      joinWrites(client);
      return callMethod(client, command, [script, String(keys.length), ...keys, ...args]);
    },
    get(key) {
      joinWrites(client);
      return client.getBuffer(key);
    },
    set(key, value, ttlMs) {
      joinWrites(client);
      return ttlMs === undefined
        ? client.set(key, toArgument(value))
        : client.set(key, toArgument(value), "PX", ttlMs);
    },
    del: (keys) => client.del(keys),
    exists: (keys) => client.exists(keys),
    mget: (keys) => client.mgetBuffer(keys),
    mset: (entries) => client.mset(new Map(entries.map(([key, value]) => [key, toBuffer(value)]))),
    masters: async () => ("nodes" in client ? await clusterMasters(client) : [client]).map(toNode),
  };
}
