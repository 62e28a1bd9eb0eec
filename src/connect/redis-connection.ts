import type { RedisCommands, RedisNode } from "../clients/redis/commands.js";
import { reasonOf } from "../support/reason.js";
import { CONNECT_TIMEOUT_MS, ignore, type Own } from "./clients.js";
import type { Dial } from "./redis-dialers.js";
import { Link } from "./redis-link.js";

const retryDelay = (attempt: number): number => Math.min(attempt * 50, 2000);

// A URL may name a replica on purpose, and then every write is refused.
const READONLY_PAUSE_MS = 1000;

/** A node stays with its link, since a cursor means nothing to another server. */
function watchedNode(link: Link, node: RedisNode): RedisNode {
  return {
    scan: (cursor, pattern, count) => link.watch(node.scan(cursor, pattern, count)),
    send: (command, args) => link.watch(node.send(command, args)),
  };
}

function commandsOver(
  withLink: <Result>(call: (link: Link) => Promise<Result>) => Promise<Result>,
): RedisCommands {
  const watched = <Result>(call: (redis: RedisCommands) => Promise<Result>): Promise<Result> =>
    withLink((link) => link.watch(call(link.redis)));
  return {
    keyPrefix: new Uint8Array(),
    topology: "single",
    send: (command, key, args) => watched((redis) => redis.send(command, key, args)),
    evaluate: (command, script, keys, args) =>
      watched((redis) => redis.evaluate(command, script, keys, args)),
    masters: () =>
      withLink(async (link) => (await link.redis.masters()).map((node) => watchedNode(link, node))),
    get: (key) => watched((redis) => redis.get(key)),
    set: (key, value, ttlMs) => watched((redis) => redis.set(key, value, ttlMs)),
    mget: (keys) => watched((redis) => redis.mget(keys)),
    mset: (entries) => watched((redis) => redis.mset(entries)),
    del: (keys) => watched((redis) => redis.del(keys)),
    exists: (keys) => watched((redis) => redis.exists(keys)),
  };
}

/**
 * Connects, and connects again whenever the connection ends, goes silent or turns out to lead to a replica,
 * as it does after a failover. Calls fail while there is no connection, and none is sent twice.
 */
export async function keepConnected(
  dial: Dial,
  own: Own,
  silenceMs = CONNECT_TIMEOUT_MS,
): Promise<RedisCommands> {
  const links = new Set<Link>();
  let current: Link | undefined;
  let lastFailure: unknown;
  let isClosed = false;
  let isRedialing = false;
  let redialTimer: NodeJS.Timeout | undefined;
  let readonlyAt = -Infinity;

  async function openLink(): Promise<void> {
    const link: Link = new Link(dial, silenceMs, {
      onEnd(reason) {
        links.delete(link);
        lastFailure = reason;
        if (link !== current) return;
        current = undefined;
        redial(1);
      },
      onReadonly() {
        if (link !== current || performance.now() - readonlyAt < READONLY_PAUSE_MS) return;
        readonlyAt = performance.now();
        redial(0);
      },
    });
    links.add(link);
    await link.open();
    // A replica goes on serving reads until its successor is ready.
    current?.retire();
    current = link;
  }

  function redial(attempt: number): void {
    if (isClosed || isRedialing) return;
    isRedialing = true;
    redialTimer = setTimeout(() => {
      void openLink()
        .catch(ignore)
        .then(() => {
          isRedialing = false;
          if (!current) redial(attempt + 1);
        });
    }, retryDelay(attempt));
  }

  own(() => {
    isClosed = true;
    clearTimeout(redialTimer);
    for (const link of links) link.end(new Error("the connection was closed"));
  });
  await openLink();
  return commandsOver((call) =>
    current ? call(current) : Promise.reject(new Error(`not connected to Redis: ${reasonOf(lastFailure)}`)),
  );
}
