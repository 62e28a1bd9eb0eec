import type { RedisCommands } from "../clients/redis/commands.js";
import { backendOn } from "../store/backends/redis/backend.js";
import type { Backend } from "../store/contract/backend.js";
import { refuseUrl, serverAddress } from "./address.js";
import { missingPackage, optionalImport, type Own } from "./clients.js";
import { keepConnected } from "./redis-connection.js";
import { type Dial, ioredisDialer, nodeRedisDialer } from "./redis-dialers.js";

async function installedDialer(url: URL): Promise<Dial> {
  const ioredis = await optionalImport("ioredis");
  if (ioredis) return ioredisDialer(ioredis, url);
  return nodeRedisDialer((await optionalImport("redis")) ?? missingPackage("ioredis", ", or redis"), url);
}

export async function openRedisCommands(text: string, own: Own): Promise<RedisCommands> {
  const { url, path } = serverAddress(text, 6379, []);
  if (!/^\d*$/.test(path)) refuseUrl("the path of a Redis URL is a database number");
  return keepConnected(await installedDialer(url), own);
}

export async function openRedis(text: string, own: Own): Promise<Backend> {
  return backendOn(await openRedisCommands(text, own));
}
