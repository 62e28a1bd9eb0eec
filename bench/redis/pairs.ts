// Each typed call, and what a careful user of ioredis would write in its place.
import type { Redis } from "ioredis";
import { schema } from "keyschema";
import * as structures from "keyschema/redis";

export type Operation = (id: number) => Promise<unknown>;

interface Pair {
  name: string;
  /** How the hand-written call is made. */
  peer: string;
  typed: Operation;
  byHand: Operation;
  /** Stores what the calls need: once for a read, and otherwise before each round. */
  prepare?: Operation;
  isRead?: boolean;
}

const TTL_MS = 3_600_000;
const RENEW = `redis.call("PEXPIRE", KEYS[1], ARGV[1])`;

const key = schema("item:<id:int>", { ttl: "1h" });
const keyOf = (id: number): string => `item:${id}`;
const user = { name: "Ada Lovelace", email: "ada@example.com", roles: ["admin", "editor"] };
const page = ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j"];

export function pairsOn(client: Redis, redis: Redis): Pair[] {
  const value = structures.redisValue(key, structures.jsonOf<typeof user>()).on(client);
  const counter = structures.redisCounter(key).on(client);
  const hash = structures.redisHash(key, { name: "text", email: "text", visits: "int" }).on(client);
  const map = structures.redisMap(key, "int").on(client);
  const set = structures.redisSet(key, "text").on(client);
  const sorted = structures.redisSortedSet(key, "text").on(client);
  const list = structures.redisList(key, "text", { max: 20 }).on(client);
  const lock = structures.redisLock(key).on(client);

  let scripts = 0;
  /** A script of one's own, which is quicker than MULTI. */
  function script(lua: string): (id: number, ...args: (string | number)[]) => Promise<unknown> {
    const name = `script${scripts++}`;
    redis.defineCommand(name, { numberOfKeys: 1, lua });
    const run = (Reflect.get(redis, name) as (...args: unknown[]) => Promise<unknown>).bind(redis);
    return (id, ...args) => run(keyOf(id), TTL_MS, ...args);
  }
  const renewing = (command: string): ReturnType<typeof script> =>
    script(`local reply = redis.call("${command}", KEYS[1], unpack(ARGV, 2)) ${RENEW} return reply`);
  const [hset, hincrby, sadd, zadd, lpop] = [
    renewing("HSET"),
    renewing("HINCRBY"),
    renewing("SADD"),
    renewing("ZADD"),
    renewing("LPOP"),
  ];
  const incr = script(
    `local count = redis.call("INCR", KEYS[1]) if count == 1 then ${RENEW} end return count`,
  );
  const push = script(`redis.call("RPUSH", KEYS[1], ARGV[2]) redis.call("LTRIM", KEYS[1], -20, -1) ${RENEW}`);
  const unlock = script(
    `if redis.call("GET", KEYS[1]) == ARGV[2] then return redis.call("DEL", KEYS[1]) end`,
  );

  const setValue: Operation = (id) => value.set({ id }, user);
  const setHash: Operation = (id) => hash.set({ id }, { name: user.name, email: user.email, visits: 0 });
  const fillList: Operation = (id) => list.push({ id }, page);
  const parse = (text: string | null): unknown => (text === null ? undefined : JSON.parse(text));

  const write = (
    name: string,
    peer: string,
    typed: Operation,
    byHand: Operation,
    prepare?: Operation,
  ): Pair => ({ name, peer, typed, byHand, ...(prepare && { prepare }) });
  const read = (
    name: string,
    peer: string,
    typed: Operation,
    byHand: Operation,
    prepare: Operation,
  ): Pair => ({ name, peer, typed, byHand, prepare, isRead: true });

  return [
    write("value.set", "`SET PX`", setValue, (id) =>
      redis.set(keyOf(id), JSON.stringify(user), "PX", TTL_MS),
    ),
    write(
      "value.setIfAbsent",
      "`SET NX PX`",
      (id) => value.setIfAbsent({ id }, user),
      (id) => redis.set(keyOf(id), JSON.stringify(user), "PX", TTL_MS, "NX"),
      (id) => redis.del(keyOf(id)),
    ),
    write(
      "value.take",
      "`GETDEL`",
      (id) => value.take({ id }),
      (id) => redis.getdel(keyOf(id)).then(parse),
      setValue,
    ),
    write(
      "value.delete",
      "`DEL`",
      (id) => value.delete({ id }),
      (id) => redis.del(keyOf(id)),
      setValue,
    ),
    write(
      "counter.increment",
      "script",
      (id) => counter.increment({ id }),
      (id) => incr(id),
    ),
    write("hash.set", "script", setHash, (id) =>
      hset(id, "name", user.name, "email", user.email, "visits", 0),
    ),
    write(
      "hash.increment",
      "script",
      (id) => hash.increment({ id }, "visits"),
      (id) => hincrby(id, "visits", 1),
    ),
    write(
      "map.set",
      "script",
      (id) => map.set({ id }, "apple", id),
      (id) => hset(id, "apple", id),
    ),
    write(
      "set.add",
      "script",
      (id) => set.add({ id }, ["ada"]),
      (id) => sadd(id, "ada"),
    ),
    write(
      "sorted.add",
      "script",
      (id) => sorted.add({ id }, "ada", id),
      (id) => zadd(id, id, "ada"),
    ),
    write(
      "list.push",
      "script",
      (id) => list.push({ id }, ["home"]),
      (id) => push(id, "home"),
    ),
    write(
      "list.shift",
      "script",
      (id) => list.shift({ id }),
      (id) => lpop(id),
      fillList,
    ),
    write(
      "lock.acquire, release",
      "`SET NX PX`, script",
      async (id) => (await lock.acquire({ id }))?.release(),
      async (id) => {
        const token = crypto.randomUUID();
        if (await redis.set(keyOf(id), token, "PX", TTL_MS, "NX")) await unlock(id, token);
      },
    ),
    read(
      "value.get",
      "`GET`",
      (id) => value.get({ id }),
      (id) => redis.get(keyOf(id)).then(parse),
      setValue,
    ),
    read(
      "counter.get",
      "`GET`",
      (id) => counter.get({ id }),
      (id) => redis.get(keyOf(id)).then(Number),
      (id) => incr(id),
    ),
    read(
      "hash.get",
      "`HMGET`",
      (id) => hash.get({ id }),
      async (id) => {
        const [name, email, visits] = await redis.hmget(keyOf(id), "name", "email", "visits");
        return { name, email, visits: Number(visits) };
      },
      setHash,
    ),
    read(
      "set.has",
      "`SISMEMBER`",
      (id) => set.has({ id }, "a"),
      (id) => redis.sismember(keyOf(id), "a").then(Boolean),
      (id) => set.add({ id }, page),
    ),
    read(
      "sorted.range",
      "`ZREVRANGE`",
      (id) => sorted.range({ id }, { reverse: true, limit: 10 }),
      async (id) => {
        const flat = await redis.zrevrange(keyOf(id), 0, 9, "WITHSCORES");
        return Array.from({ length: flat.length / 2 }, (_, index) => ({
          member: flat[2 * index],
          score: Number(flat[2 * index + 1]),
        }));
      },
      (id) => redis.zadd(keyOf(id), ...page.flatMap((member, score) => [score, member])),
    ),
    read(
      "list.range",
      "`LRANGE`",
      (id) => list.range({ id }),
      (id) => redis.lrange(keyOf(id), 0, -1),
      fillList,
    ),
  ];
}
