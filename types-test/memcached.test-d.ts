import { memcachedBackend } from "keyschema/backends/memcached";
import type { Backend } from "keyschema/store";
import { Client } from "memjs";
import { expectAssignable, expectError } from "tsd";

const client = Client.create();
expectAssignable<Backend>(memcachedBackend(client));
expectAssignable<Backend>(memcachedBackend(Client.create(), { maxItemBytes: 2 ** 21 }));

expectError(memcachedBackend("localhost:11211"));
expectError(memcachedBackend(Client.create<string, string>()));
