import { once } from "node:events";
import { Cluster, Redis } from "ioredis";
import { createClient, createCluster } from "redis";
import type { redisBackend } from "../../../../src/store/backends/redis/index.js";
import type { Server } from "../../../support/servers.js";

export type Topology = "redis" | "redis-cluster";

interface Settings {
  keyPrefix?: string;
  /** The settings that the docs recommend for outages. */
  failFast?: boolean;
}

export interface Connection {
  client: Parameters<typeof redisBackend>[0];
  close(): void;
}

const host = "127.0.0.1";
const ignore = () => {};

export async function connectIoredis(
  topology: Topology,
  server: Server,
  { keyPrefix = "", failFast }: Settings = {},
) {
  const { port } = server;
  const enableOfflineQueue = !failFast;
  const client =
    topology === "redis"
      ? new Redis({ host, port, keyPrefix, enableOfflineQueue, ...(failFast && { maxRetriesPerRequest: 0 }) })
      : new Cluster([{ host, port }], { redisOptions: { keyPrefix }, enableOfflineQueue });
  client.on("error", ignore);
  if (failFast) await once(client, "ready");
  return { client, close: () => client.disconnect() };
}

export async function connectNodeRedis(
  topology: Topology,
  server: Server,
  { keyPrefix = "", failFast = false }: Settings = {},
) {
  const socket = { host, port: server.port };
  const client =
    topology === "redis"
      ? createClient({ socket, keyPrefix, disableOfflineQueue: failFast })
      : createCluster({ rootNodes: [{ socket }], keyPrefix, defaults: { disableOfflineQueue: failFast } });
  client.on("error", ignore);
  await client.connect();
  return { client, close: () => client.destroy() };
}

export const clients: [
  string,
  (topology: Topology, server: Server, settings?: Settings) => Promise<Connection>,
][] = [
  ["ioredis", connectIoredis],
  ["node-redis", connectNodeRedis],
];

/** Runs one command on every master, and gives their replies. */
export function onMasters<Reply>(server: Server, command: (node: Redis) => Promise<Reply>) {
  return Promise.all(
    server.ports.map(async (port) => {
      const node = new Redis({ host, port });
      try {
        return await command(node);
      } finally {
        node.disconnect();
      }
    }),
  );
}
