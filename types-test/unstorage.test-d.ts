import { unstorageBackend } from "keyschema/backends/unstorage";
import type { Backend } from "keyschema/store";
import { expectAssignable, expectError } from "tsd";
import { createStorage } from "unstorage";
import fsDriver from "unstorage/drivers/fs";
import memoryDriver from "unstorage/drivers/memory";
import redisDriver from "unstorage/drivers/redis";

expectAssignable<Backend>(unstorageBackend(memoryDriver()));
expectAssignable<Backend>(unstorageBackend(fsDriver({ base: "data" })));
expectAssignable<Backend>(unstorageBackend(redisDriver({}), { confirmMisses: true }));
expectAssignable<Backend>(unstorageBackend(createStorage().getMount().driver));

expectError(unstorageBackend(createStorage()));
expectError(unstorageBackend(memoryDriver));
