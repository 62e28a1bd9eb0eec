import type { OpenNode } from "../audit/redis/masters.js";
import { withoutPassword } from "../connect/address.js";
import { connectionFailure } from "../connect/connect.js";
import { connect } from "../connect/index.js";
import { openRedisCommands } from "../connect/redis.js";
import { StoreError } from "../store/contract/errors.js";
import type { Store } from "../store/index.js";
import { reasonOf } from "../support/reason.js";

export async function withStore<Result>(
  url: string,
  work: (store: Store) => Promise<Result>,
): Promise<Result> {
  const store = await connect(url);
  try {
    return await work(store);
  } finally {
    await store.close();
  }
}

export const isRedisUrl = (url: string): boolean => /^rediss?:/i.test(url);

/** A cluster gives no host, or `?`, for a node that is reached at the same one. */
function urlOfNode(given: string, host: string, port: number): string {
  const url = new URL(given);
  if (host && host !== "?") url.hostname = host.includes(":") ? `[${host}]` : host;
  url.port = String(port);
  return url.href;
}

/** Lets `work` connect to the Redis at `url` and to the other nodes of its cluster, and closes them all. */
export async function withRedisNodes<Result>(
  url: string,
  work: (open: OpenNode) => Promise<Result>,
): Promise<Result> {
  const closers: (() => unknown)[] = [];
  const open: OpenNode = async (address) => {
    try {
      const target = address ? urlOfNode(url, address.host, address.port) : url;
      const redis = await openRedisCommands(target, (close) => closers.push(close));
      return (await redis.masters())[0]!;
    } catch (error) {
      throw error instanceof StoreError ? error : connectionFailure(url, error);
    }
  };
  try {
    return await work(open);
  } catch (error) {
    if (error instanceof StoreError) throw error;
    throw new StoreError("backend_failed", `could not read Redis: ${withoutPassword(reasonOf(error), url)}`);
  } finally {
    for (const close of closers) await close();
  }
}
