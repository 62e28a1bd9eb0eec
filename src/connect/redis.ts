import { redisBackend } from "../store/backends/redis/index.js";
import type { Backend } from "../store/contract/backend.js";
import { refuseUrl, serverAddress } from "./address.js";
import { CONNECT_TIMEOUT_MS, ignore, missingPackage, optionalImport, type Own } from "./clients.js";

const retryDelay = (attempt: number): number => Math.min(attempt * 50, 2000);

/** With either client, calls fail during an outage instead of queueing, and the client keeps reconnecting. */
export async function openRedis(text: string, own: Own): Promise<Backend> {
  const { url, path } = serverAddress(text, 6379, []);
  if (!/^\d*$/.test(path)) refuseUrl("the path of a Redis URL is a database number");

  const ioredis = await optionalImport("ioredis", import("ioredis"));
  if (ioredis) {
    const client = new ioredis.default.default(url.href, {
      lazyConnect: true,
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      retryStrategy: retryDelay,
    });
    own(() => client.disconnect());
    // Its own rejection says only that the connection closed, and a refused database is only an event.
    await new Promise((resolve, reject) => {
      client.on("error", reject).connect().then(resolve, reject);
    });
    return redisBackend(client);
  }

  const { createClient } =
    (await optionalImport("redis", import("redis"))) ?? missingPackage("ioredis", ", or redis");
  let hasConnected = false;
  const client = createClient({
    url: url.href,
    disableOfflineQueue: true,
    socket: {
      connectTimeout: CONNECT_TIMEOUT_MS,
      reconnectStrategy: (attempt, cause) => (hasConnected ? retryDelay(attempt) : cause),
    },
  });
  own(() => client.isOpen && client.destroy());
  await client.on("error", ignore).connect();
  hasConnected = true;
  return redisBackend(client);
}
