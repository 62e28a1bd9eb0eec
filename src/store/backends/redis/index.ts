import { type RedisClient, redisCommands } from "../../../clients/redis/adapt.js";
import { warnOfUnknownOptions } from "../../../support/options.js";
import type { Backend } from "../../contract/backend.js";
import { backendOn } from "./backend.js";

/**
 * Keeps entries in Redis as plain strings, with Redis's own TTL. It takes an ioredis, iovalkey or
 * node-redis client, single or Cluster, or one of `@upstash/redis`. It honours that client's `keyPrefix`,
 * and never closes it.
 *
 * @example
 * ```ts no-run
 * import { Redis } from "ioredis";
 * import { redisBackend } from "keyschema/backends/redis";
 * import { createStore } from "keyschema/store";
 *
 * const store = createStore({ backend: redisBackend(new Redis()) });
 * await store.set("greeting", "hello", { ttl: "10m" });
 * ```
 */
export function redisBackend(client: RedisClient): Required<Omit<Backend, "sweep" | "close">>;
export function redisBackend(client: RedisClient, options?: unknown): Backend {
  warnOfUnknownOptions("redisBackend", options, []);
  return backendOn(redisCommands(client, "redisBackend"));
}
