import { createKeyv } from "@keyv/redis";
import { BentoCache, bentostore } from "bentocache";
import { memoryDriver } from "bentocache/drivers/memory";
import { redisDriver } from "bentocache/drivers/redis";
import { createCache } from "cache-manager";
import { Redis } from "ioredis";
import { redisBackend } from "keyschema/backends/redis";
import { createStore, type Store } from "keyschema/store";
import { Keyv } from "keyv";
import { createClient } from "redis";
import { createStorage, type Storage } from "unstorage";
import unstorageRedis from "unstorage/drivers/redis";
import { handWrittenKey, type Id, type Profile, profileKey, records, TTL_MS } from "./workload.js";

export interface Contender {
  get(id: Id): Promise<unknown>;
  set(id: Id, profile: Profile): Promise<unknown>;
  close(): unknown;
}

function bare(client: Redis): Contender {
  return {
    async get(id) {
      const text = await client.get(handWrittenKey(id));
      return text === null ? undefined : JSON.parse(text);
    },
    set: (id, profile) => client.set(handWrittenKey(id), JSON.stringify(profile), "PX", TTL_MS),
    close: () => client.quit(),
  };
}

function collection(store: Store, close: () => unknown = () => store.close()): Contender {
  const profiles = store.collection(profileKey).of<Profile>();
  return { get: (id) => profiles.get(id), set: (id, profile) => profiles.set(id, profile), close };
}

/** Keyv and cache-manager have the same calls. */
function keyvLike(cache: Keyv | ReturnType<typeof createCache>): Contender {
  return {
    get: (id) => cache.get(handWrittenKey(id)),
    set: (id, profile) => cache.set(handWrittenKey(id), profile, TTL_MS),
    close: () => cache.disconnect(),
  };
}

function unstorage(storage: Storage): Contender {
  return {
    get: (id) => storage.getItem(handWrittenKey(id)),
    set: (id, profile) => storage.setItem(handWrittenKey(id), profile, { ttl: TTL_MS / 1000 }),
    close: () => storage.dispose(),
  };
}

function bentocache(store: ReturnType<typeof bentostore>): Contender {
  const cache = new BentoCache({ default: "only", stores: { only: store }, ttl: TTL_MS }).use("only");
  return {
    get: (id) => cache.get({ key: handWrittenKey(id) }),
    set: (id, value) => cache.set({ key: handWrittenKey(id), value }),
    close: () => cache.disconnect(),
  };
}

/** Each has a connection and a database of its own, since they store different bytes under one key. */
export async function onRedis(url: string): Promise<Record<string, Contender>> {
  let databases = 0;
  const nextUrl = (): string => `${url}/${databases++}`;
  const client = new Redis(nextUrl());
  const timed = new Redis(nextUrl());
  // Keyv and cache-manager run on node-redis, which joins concurrent commands into one write.
  const nodeRedis = await createClient({ url: nextUrl() }).connect();
  return {
    "ioredis with JSON": bare(new Redis(nextUrl())),
    "keyschema on ioredis": collection(createStore({ backend: redisBackend(client) }), () => client.quit()),
    "the same, with a timeout": collection(createStore({ backend: redisBackend(timed), timeout: "5s" }), () =>
      timed.quit(),
    ),
    "keyschema on node-redis": collection(createStore({ backend: redisBackend(nodeRedis) }), () =>
      nodeRedis.close(),
    ),
    Keyv: keyvLike(createKeyv(nextUrl())),
    unstorage: unstorage(createStorage({ driver: unstorageRedis({ url: nextUrl() }) })),
    "cache-manager": keyvLike(createCache({ stores: [createKeyv(nextUrl())] })),
    bentocache: bentocache(bentostore().useL2Layer(redisDriver({ connection: new Redis(nextUrl()) }))),
  };
}

export function inMemory(): Record<string, Contender> {
  // bentocache's default limit is below the number of records.
  const bento = (serialize: boolean): Contender =>
    bentocache(bentostore().useL1Layer(memoryDriver({ maxItems: 2 * records.length, serialize })));
  return {
    keyschema: collection(createStore()),
    Keyv: keyvLike(new Keyv()),
    unstorage: unstorage(createStorage()),
    "cache-manager over Keyv": keyvLike(createCache({ stores: [new Keyv()] })),
    bentocache: bento(true),
    "cache-manager, default": keyvLike(createCache()),
    "bentocache, serialize: false": bento(false),
  };
}
