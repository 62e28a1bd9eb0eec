import { Cluster, Redis } from "ioredis";
import { redisBackend } from "keyschema/backends/redis";
import type { Backend } from "keyschema/store";
import { createClient, createCluster, createSentinel, RESP_TYPES } from "redis";
import { expectAssignable, expectError } from "tsd";

expectAssignable<Backend>(redisBackend(new Redis()));
expectAssignable<Backend>(redisBackend(new Cluster([])));
expectAssignable<Backend>(redisBackend(createClient()));
expectAssignable<Backend>(redisBackend(createCluster({ rootNodes: [] })));
expectAssignable<Backend>(redisBackend(createClient({ RESP: 2, keyPrefix: "app:" })));
expectAssignable<Backend>(redisBackend(createClient().withTypeMapping({ [RESP_TYPES.NUMBER]: String })));

expectError(redisBackend("redis://localhost"));
expectError(redisBackend(createClient().connect()));
expectError(redisBackend(createSentinel({ name: "main", sentinelRootNodes: [] })));
