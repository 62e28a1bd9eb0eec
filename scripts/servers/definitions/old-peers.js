// Not a server: old versions of the peers. Their tests are skipped like a server's without them.
import { npmPackages } from "../npm-packages.js";

/** The oldest version that works, as each package's page gives it. */
export const OLDEST = {
  "@aws-sdk/client-dynamodb": "3.0.0",
  "@aws-sdk/client-s3": "3.188.0",
  "@bufbuild/protobuf": "2.0.0",
  "@bufbuild/protoplugin": "2.0.0",
  "@msgpack/msgpack": "3.0.0",
  "classic-level": "1.0.0",
  etcd3: "1.0.1",
  memjs: "1.1.0",
  mysql2: "1.6.1",
  "node-zookeeper-client": "0.1.1",
  pg: "8.0.3",
  "ts-morph": "22.0.0",
  yaml: "2.0.0",
};

// Older ones, to see them refused, and what else the tests need.
const OTHERS = {
  "@bufbuild/protoc-gen-es": "2.0.0",
  "s3-for-tables": "npm:@aws-sdk/client-s3@3.700.0",
  "protobuf-1": "npm:@bufbuild/protobuf@1.10.0",
  "msgpack-2": "npm:@msgpack/msgpack@2.8.0",
  "etcd3-0": "npm:etcd3@0.2.13",
  "level-mem": "6.0.1",
  "memjs-1.0": "npm:memjs@1.0.0",
  "mysql2-1.5": "npm:mysql2@1.5.3",
  "pg-8.0.2": "npm:pg@8.0.2",
  "ts-morph-20": "npm:ts-morph@20.0.0",
  "ts-morph-21": "npm:ts-morph@21.0.0",
  "yaml-1": "npm:yaml@1.10.2",
};

const { modules, installed, install } = npmPackages("old-peers", { ...OLDEST, ...OTHERS });

export { modules };

/** @type {import("../catalog.js").Definition} */
export default { installed, install, start() {}, url: () => "old-peers:" };
