import { readFileSync } from "node:fs";

const manifest = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));

/** Each entry point's path in dist, and its source in src, without extensions. package.json exports them. */
export const ENTRY_SOURCES = {
  index: "index",
  hash: "kinds/hash/index",
  kinds: "kinds/index",
  lint: "lint/index",
  store: "store/index",
  testing: "store/testing/index",
  "backends/dynamodb": "store/backends/dynamodb/index",
  "backends/etcd": "store/backends/etcd/index",
  "backends/file": "store/backends/file/index",
  "backends/level": "store/backends/level",
  "backends/memcached": "store/backends/memcached/index",
  "backends/memory": "store/backends/memory/index",
  "backends/mysql": "store/backends/sql/mysql",
  "backends/postgres": "store/backends/sql/postgres",
  "backends/redis": "store/backends/redis/index",
  "backends/s3": "store/backends/s3",
  "backends/sqlite": "store/backends/sql/sqlite",
  "backends/tiered": "store/backends/tiered/index",
  "backends/unstorage": "store/backends/unstorage/index",
  "backends/zookeeper": "store/backends/zookeeper/index",
  "encoders/encrypted": "store/encoders/encrypted",
  "encoders/gzip": "store/encoders/gzip",
  "encoders/json": "store/encoders/json/index",
  "encoders/msgpack": "store/encoders/msgpack",
  "encoders/protobuf": "store/encoders/protobuf/index",
  "encoders/yaml": "store/encoders/yaml",
  connect: "connect/index",
  redis: "redis/index",
  table: "table/index",
  "table/dynamodb": "table/dynamodb/index",
  "table/s3": "table/s3/index",
  protobuf: "protobuf/runtime/index",
  "protobuf/go": "protobuf/runtime/go/index",
};

/** The same for the declarations, where two entry points have no run time. */
export const TYPE_SOURCES = {
  ...ENTRY_SOURCES,
  "template-types": "core/types/template-types",
  "table-types": "table/types/table-types",
};

/** The same for the commands. */
export const COMMAND_SOURCES = { cli: "cli/bin", "protoc-gen-keyschema": "protobuf/plugin/bin" };

export const entryNames = Object.keys(ENTRY_SOURCES);
export const typeEntryNames = Object.keys(TYPE_SOURCES);

/** What a user imports. */
export const specifierOf = (name) => (name === "index" ? manifest.name : `${manifest.name}/${name}`);
