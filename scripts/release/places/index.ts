import { nameOf } from "../fixtures.js";
import { dynamodb } from "./dynamodb.js";
import { etcd } from "./etcd.js";
import { folder, level } from "./folder.js";
import { memcached } from "./memcached.js";
import type { Location, Place } from "./place.js";
import { redis } from "./redis.js";
import { s3 } from "./s3.js";
import { mysql, postgres, sqlite } from "./sql.js";
import { zookeeper } from "./zookeeper.js";

interface DataSet {
  /** Without one, the data is in a folder. */
  server?: string;
  open(location: Location): Place;
  /** The same values do not always give the same bytes. */
  varies?: true;
}

/** Where each program in `stored` keeps its data. */
const DATA_SETS: Record<string, DataSet> = {
  keys: { open: folder },
  kinds: { open: folder },
  lock: { open: folder },
  encoders: { open: folder },
  // A nonce is random, and compressed bytes depend on the version of zlib.
  "wrapping-encoders": { open: folder, varies: true },
  file: { open: folder },
  unstorage: { open: folder },
  level: { open: level },
  sqlite: { server: "better-sqlite3", open: sqlite },
  postgres: { server: "postgres", open: postgres },
  mysql: { server: "mariadb", open: mysql },
  redis: { server: "redis", open: redis },
  "redis-structures": { server: "redis", open: redis },
  memcached: { server: "memcached", open: memcached },
  etcd: { server: "etcd", open: etcd },
  zookeeper: { server: "zookeeper", open: zookeeper },
  dynamodb: { server: "dynalite", open: dynamodb },
  "table-dynamodb": { server: "dynalite", open: dynamodb },
  "go-layout": { server: "dynalite", open: dynamodb },
  s3: { server: "fauxqs", open: s3 },
  "table-s3": { server: "fauxqs", open: s3 },
};

export function dataSetOf(program: string): DataSet {
  const dataSet = DATA_SETS[nameOf(program)];
  if (!dataSet) throw new Error(`Say where ${program} keeps its data, in scripts/release/places/index.ts.`);
  return dataSet;
}
