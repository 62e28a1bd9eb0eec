// One connection with either client. The client neither queues nor reconnects: `keepConnected` replaces it.
import { isIP } from "node:net";
import type { Redis } from "ioredis";
import { NEEDS_NEWER_NODE_REDIS, nodeRedisFault, type RedisClient } from "../clients/redis/adapt.js";
import { StoreError } from "../store/contract/errors.js";
import { CONNECT_TIMEOUT_MS, ignore } from "./clients.js";

export interface Dialed {
  client: RedisClient;
  connect(): Promise<unknown>;
  /** Shows that a long reply is still arriving, where the client lets us see. */
  bytesRead?(): number | undefined;
  /** At once, rejecting the calls that wait. */
  close(): void;
}

/** Makes a client, which calls `onFailure` if its connection fails or ends. */
export type Dial = (onFailure: (error: unknown) => void) => Dialed;

/** Node sends no SNI unless it is told to, and hosted Redis often routes by it. An address is not allowed there. */
function serverName({ hostname }: URL): { servername?: string } {
  return hostname.startsWith("[") || isIP(hostname) ? {} : { servername: hostname.replace(/\.$/, "") };
}

export function ioredisDialer(library: unknown, url: URL): Dial {
  // The class is one level further down in the versions that were compiled from ES modules.
  const exported = (library as { default: typeof Redis & { default?: typeof Redis } }).default;
  const Client = exported.default ?? exported;
  // Selected here, since early versions leave the rejection of their own SELECT unhandled.
  const database = Number(url.pathname.slice(1));
  const address = Object.assign(new URL(url), { pathname: "" }).href;
  return (onFailure) => {
    const client = new Client(address, {
      lazyConnect: true,
      enableOfflineQueue: false,
      retryStrategy: () => null,
      // That check runs INFO, which a restricted user may not.
      enableReadyCheck: false,
      ...(url.protocol === "rediss:" && { tls: serverName(url) }),
    });
    // Its own rejection says only that the connection closed.
    client.on("error", onFailure).on("end", () => onFailure(new Error("the connection was closed")));
    const socket = (): Redis["stream"] | undefined => client.stream;
    return {
      client,
      async connect() {
        await client.connect();
        if (database) await client.select(database);
      },
      bytesRead: () => socket()?.bytesRead,
      close() {
        if (client.status === "end") return;
        client.disconnect();
        // Or it would wait for a silent server to close its side.
        socket()?.destroy();
      },
    };
  };
}

export function nodeRedisDialer(library: typeof import("redis"), url: URL): Dial {
  // Version 3 connects as soon as a client is made.
  const fault = "createCluster" in library ? nodeRedisFault(library.createClient()) : NEEDS_NEWER_NODE_REDIS;
  if (fault) throw new StoreError("unsupported", `this URL ${fault}`);
  return (onFailure) => {
    const client = library.createClient({
      url: url.href,
      disableOfflineQueue: true,
      socket: {
        connectTimeout: CONNECT_TIMEOUT_MS,
        reconnectStrategy: () => new Error("the connection was closed"),
        ...(url.protocol === "rediss:" && { tls: true, ...serverName(url) }),
      },
    });
    client.on("error", onFailure);
    // Version 4 has no `destroy`. Either fails on a client that is already closed.
    const destroy = (): unknown =>
      typeof client.destroy === "function" ? client.destroy() : client.disconnect();
    const disconnect = (): void => void new Promise((resolve) => resolve(destroy())).catch(ignore);
    return {
      client,
      connect: () => client.connect(),
      close() {
        // Version 4 cannot stop a connection that it is still opening, and opens one more after an error.
        client.on("connect", () => setImmediate(disconnect));
        disconnect();
      },
    };
  };
}
