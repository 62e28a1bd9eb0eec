// Tells the clients apart by their members, since none of them says which version it is.
import type { RedisCommands } from "./commands.js";
import { ioredisCommands, type IoredisClient } from "./ioredis.js";
import { nodeRedisCommands, type NodeRedisClient } from "./node-redis.js";
import type { Requester } from "./upstash-requests.js";
import { upstashCommands, type UpstashClient } from "./upstash.js";

/**
 * An ioredis, iovalkey or node-redis client, single or Cluster, or one of `@upstash/redis`.
 *
 * @example
 * ```ts no-run
 * import { schema } from "keyschema";
 * import { redisCounter, type RedisClient } from "keyschema/redis";
 *
 * const Views = redisCounter(schema("views:<page>"));
 * export const countView = (client: RedisClient, page: string) => Views.on(client).increment({ page });
 * ```
 */
export type RedisClient = IoredisClient | NodeRedisClient | UpstashClient;

export const NEEDS_NEWER_NODE_REDIS = "needs node-redis 4.1.1 or later: run npm install redis@latest";

function isOldNodeRedis(client: object): boolean {
  if ("send_command" in client) return true;
  // A cluster is as old as its nodes' clients.
  const node: unknown =
    "getMasters" in client && !("masters" in client)
      ? (client as { getMasters(): { client: unknown }[] }).getMasters()[0]?.client
      : client;
  return "v4" in Object(node) && !("isReady" in Object(node));
}

/** Version 4 has an option for it. Later ones give a class with the commands and no `connect`. */
function isLegacyMode(client: { options?: { legacyMode?: boolean } }): boolean {
  if (client.options?.legacyMode) return true;
  return "GET" in client && !("connect" in client) && client.constructor.name !== "Object";
}

/** Why this node-redis client cannot be used, if so. */
export function nodeRedisFault(client: object): string | undefined {
  if (isOldNodeRedis(client)) return NEEDS_NEWER_NODE_REDIS;
  if ("getMasterNode" in client || "release" in client)
    return "cannot use node-redis's Sentinel client: use ioredis with its sentinels option";
  if (isLegacyMode(client))
    return "cannot use a node-redis client in legacy mode, which returns no replies: pass one that returns promises";
  return undefined;
}

/** Throws a `TypeError` that starts with `caller` for anything but a client that works. */
export function redisCommands(client: RedisClient, caller: string): RedisCommands {
  if (typeof client === "object" && client !== null) {
    if ("getBuffer" in client) return ioredisCommands(client);
    if ("sendCommand" in client) {
      const fault = nodeRedisFault(client);
      if (fault) throw new TypeError(`${caller} ${fault}`);
      return nodeRedisCommands(client);
    }
    const requester = (client as { client?: Partial<Requester> }).client;
    if ("pipeline" in client && typeof requester?.request === "function")
      return upstashCommands(requester as Requester);
  }
  throw new TypeError(
    `${caller} takes an ioredis or node-redis client, single or Cluster, or one of iovalkey or @upstash/redis`,
  );
}
