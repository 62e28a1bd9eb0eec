import type { RedisCommands, RedisNode } from "./commands.js";

// Decoding costs by the byte, while the saving is per command.
const MAX_TEXT_BYTES = 1024;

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
  pttl(key: string): Promise<number | string>;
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
  await cluster.ping();
  // It also forgets a master whose connection has ended, until the next refresh.
  await new Promise<void>((resolve, reject) => {
    cluster.refreshSlotsCache((error) => (error ? reject(error) : resolve()));
  });
  const masters = cluster.nodes("master");
  if (!masters.length) throw new Error("The Redis cluster has no known master");
  return masters;
}

function toNode(node: IoredisNode): RedisNode {
  return {
    scan: (cursor, pattern, count) => node.scanBuffer(cursor, "MATCH", pattern, "COUNT", count),
    ping: () => node.ping(),
  };
}

// ioredis builds a command faster from strings alone, and valid UTF-8 goes out as the same bytes.
function toArgument(value: Buffer): string | Buffer {
  if (value.length > MAX_TEXT_BYTES) return value;
  const text = value.toString();
  // Invalid bytes decode to U+FFFD.
  return text.includes("\uFFFD") ? value : text;
}

/** Under load, lets the commands of one tick leave in one write, as node-redis does by itself. */
function joinWrites({ commandQueue, stream }: IoredisClient): void {
  if (!commandQueue?.length || !stream || stream.writableCorked) return;
  stream.cork();
  process.nextTick(() => stream.uncork());
}

export function ioredisCommands(client: IoredisClient): RedisCommands {
  return {
    keyPrefix: Buffer.from(client.options.keyPrefix ?? ""),
    isCluster: "nodes" in client,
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
    pttl: (key) => client.pttl(key),
    del: (keys) => client.del(keys),
    exists: (keys) => client.exists(keys),
    mget: (keys) => client.mgetBuffer(keys),
    mset: (entries) => client.mset(new Map(entries)),
    masters: async () => ("nodes" in client ? await clusterMasters(client) : [client]).map(toNode),
  };
}
