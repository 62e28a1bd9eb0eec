import { zookeeperBackend } from "keyschema/backends/zookeeper";
import type { Backend } from "keyschema/store";
import { createClient } from "node-zookeeper-client";
import { expectAssignable, expectError } from "tsd";

const client = createClient("localhost:2181");
expectAssignable<Backend>(zookeeperBackend(client));
expectAssignable<Backend>(zookeeperBackend(client, { root: "/app" }));

expectError(zookeeperBackend("localhost:2181"));
expectError(zookeeperBackend(client, { root: 1 }));
