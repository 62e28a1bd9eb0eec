// Every Redis client that the package supports, opened on a test server.
import { once } from "node:events";
import { Redis as Upstash } from "@upstash/redis";
import * as ioredis6 from "ioredis";
import ioredis4 from "ioredis-4";
import * as ioredis5 from "ioredis-5";
import * as iovalkey from "iovalkey";
import * as nodeRedis6 from "redis";
import * as nodeRedis4 from "redis-4";
import * as oldestNodeRedis from "redis-4.1";
import * as nodeRedis5 from "redis-5";
import { Redis as OldestUpstash } from "upstash-1.0";
import type { RedisClient } from "../../src/clients/redis/adapt.js";
import type { Server } from "./servers.js";
import { startUpstashFront, UPSTASH_TOKEN } from "./upstash-front.js";

/** The name of the server's definition. */
export type Topology = "redis" | "redis-cluster";

interface Settings {
  /** Only for a client that `hasKeyPrefix`. */
  keyPrefix?: string;
  /** The settings that the docs recommend for outages. */
  failFast?: boolean;
  /** More options for the client's constructor. */
  options?: object;
}

export interface Connection<Client = RedisClient> {
  client: Client;
  close(): void | Promise<void>;
}

/** Of the server, only `port` is used, so a proxy can stand in for it. */
type Open<Client> = (
  topology: Topology,
  server: Pick<Server, "port">,
  settings?: Settings,
) => Promise<Connection<Client>>;

const host = "127.0.0.1";
const ignore = () => {};

function ioredisOpener(library: unknown): Open<ioredis6.Redis | ioredis6.Cluster> {
  const { default: Redis, Cluster } = library as typeof ioredis6;
  return async (topology, { port }, { keyPrefix = "", failFast, options } = {}) => {
    const common = { enableOfflineQueue: !failFast, ...options };
    const client =
      topology === "redis"
        ? new Redis({ host, port, keyPrefix, ...common, ...(failFast && { maxRetriesPerRequest: 0 }) })
        : new Cluster([{ host, port }], { keyPrefix, redisOptions: { keyPrefix }, ...common });
    client.on("error", ignore);
    if (failFast) await once(client, "ready");
    return { client, close: () => client.disconnect() };
  };
}

function nodeRedisOpener(library: unknown): Open<RedisClient> {
  const { createClient, createCluster } = library as typeof nodeRedis6;
  return async (topology, { port }, { keyPrefix = "", failFast = false, options } = {}) => {
    const socket = { host, port };
    const queue = { disableOfflineQueue: failFast };
    const client =
      topology === "redis"
        ? createClient({ socket, keyPrefix, ...queue, ...options })
        : createCluster({ rootNodes: [{ socket }], keyPrefix, defaults: queue, ...options });
    client.on("error", ignore);
    await client.connect();
    // Version 4 has no `destroy`.
    return { client, close: () => (client.destroy ? client.destroy() : client.disconnect()) };
  };
}

function upstashOpener(library: unknown): Open<Upstash> {
  const Redis = library as typeof Upstash;
  return async (_, { port }, { failFast, options } = {}) => {
    const { url, close } = await startUpstashFront(port);
    const client = new Redis({ url, token: UPSTASH_TOKEN, ...(failFast && { retry: false }), ...options });
    return { client, close };
  };
}

export const openIoredis = ioredisOpener(ioredis6);
export const openNodeRedis = nodeRedisOpener(nodeRedis6);
export const openUpstash = upstashOpener(Upstash);

const CLIENTS: { name: string; open: Open<RedisClient>; hasKeyPrefix: boolean }[] = [
  { name: "ioredis 6", open: openIoredis, hasKeyPrefix: true },
  { name: "ioredis 5.0", open: ioredisOpener(ioredis5), hasKeyPrefix: true },
  {
    name: "ioredis 4.0",
    open: ioredisOpener({ default: ioredis4, Cluster: ioredis4.Cluster }),
    hasKeyPrefix: true,
  },
  { name: "iovalkey", open: ioredisOpener(iovalkey), hasKeyPrefix: true },
  { name: "node-redis 6", open: openNodeRedis, hasKeyPrefix: true },
  { name: "node-redis 5", open: nodeRedisOpener(nodeRedis5), hasKeyPrefix: false },
  { name: "node-redis 4.7", open: nodeRedisOpener(nodeRedis4), hasKeyPrefix: false },
  { name: "node-redis 4.1", open: nodeRedisOpener(oldestNodeRedis), hasKeyPrefix: false },
  { name: "Upstash", open: openUpstash, hasKeyPrefix: false },
  { name: "Upstash 1.0", open: upstashOpener(OldestUpstash), hasKeyPrefix: false },
];

/** For `describe.each(redisClients(topology))("$name", ({ open }) => …)`. Upstash has no Cluster client. */
export function redisClients(topology: Topology) {
  return CLIENTS.filter(({ name }) => topology === "redis" || !name.startsWith("Upstash")).map((client) => ({
    ...client,
    open: (server: Pick<Server, "port">, settings?: Settings) => client.open(topology, server, settings),
  }));
}

/** Single servers of another version or maker than Debian's. */
export const OTHER_BUILDS = ["redis6", "redis8", "valkey"];

/** Each server with the clients to try on it. On the other builds, the newest clients stand for the rest. */
export const REDIS_SERVERS = [
  ...(["redis", "redis-cluster"] as const).map((name) => ({
    name,
    topology: name,
    clients: redisClients(name),
  })),
  ...OTHER_BUILDS.map((name) => ({
    name,
    topology: "redis" as const,
    clients: redisClients("redis").filter((client) => client.name.endsWith(" 6")),
  })),
];

/** Runs one command on every master, and gives their replies. */
export function onMasters<Reply>(
  { ports }: Pick<Server, "ports">,
  command: (node: ioredis6.Redis) => Promise<Reply>,
) {
  return Promise.all(
    ports.map(async (port) => {
      const node = new ioredis6.Redis({ host, port });
      try {
        return await command(node);
      } finally {
        node.disconnect();
      }
    }),
  );
}
