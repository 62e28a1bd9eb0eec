import { Redis as Upstash } from "@upstash/redis";
import { Cluster, Redis } from "ioredis";
import * as ioredis5 from "ioredis-5";
import * as iovalkey from "iovalkey";
import { redisBackend } from "keyschema/backends/redis";
import type { Backend } from "keyschema/store";
import { createClient, createCluster, createSentinel, RESP_TYPES } from "redis";
import * as redis4 from "redis-4";
import * as oldestRedis from "redis-4.1";
import * as redis5 from "redis-5";
import { expectAssignable, expectError } from "tsd";

expectAssignable<Backend>(redisBackend(new Redis()));
expectAssignable<Backend>(redisBackend(new Cluster([])));
expectAssignable<Backend>(redisBackend(createClient()));
expectAssignable<Backend>(redisBackend(createCluster({ rootNodes: [] })));
expectAssignable<Backend>(redisBackend(createClient({ RESP: 2, keyPrefix: "app:" })));
expectAssignable<Backend>(redisBackend(createClient().withTypeMapping({ [RESP_TYPES.NUMBER]: String })));

expectAssignable<Backend>(redisBackend(new ioredis5.Cluster([])));
expectAssignable<Backend>(redisBackend(new iovalkey.Redis()));
expectAssignable<Backend>(redisBackend(redis5.createClient()));
expectAssignable<Backend>(redisBackend(redis5.createCluster({ rootNodes: [] })));
expectAssignable<Backend>(redisBackend(redis4.createClient()));
expectAssignable<Backend>(redisBackend(redis4.createCluster({ rootNodes: [] })));
expectAssignable<Backend>(redisBackend(oldestRedis.createCluster({ rootNodes: [] })));
expectAssignable<Backend>(redisBackend(new Upstash({ url: "http://127.0.0.1:1", token: "dummy" })));

expectError(redisBackend("redis://localhost"));
expectError(redisBackend(createClient().connect()));
expectError(redisBackend(createSentinel({ name: "main", sentinelRootNodes: [] })));
