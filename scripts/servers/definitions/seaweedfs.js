// An S3 server that honours If-Match on a delete, as AWS does and the other two do not.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { condaPackage } from "../conda.js";

const { bin, installed, install } = condaPackage("seaweedfs", "4.18");
const url = ({ port }) => `http://127.0.0.1:${port}`;

const INTERNAL_PORTS = [
  ...["master", "volume", "filer"].flatMap((part) => [`${part}.port`, `${part}.port.grpc`]),
  "s3.port.grpc",
];

/** @type {import("../catalog.js").Definition} */
export default {
  installed,
  install,
  internalPorts: INTERNAL_PORTS.length,
  setUp({ dir }) {
    const user = {
      name: "test",
      credentials: [{ accessKey: "test", secretKey: "test" }],
      actions: ["Admin"],
    };
    writeFileSync(join(dir, "s3.json"), JSON.stringify({ identities: [user] }));
  },
  async start(context) {
    const { dir, port, internalPorts, spawn, until } = context;
    spawn(join(bin, "weed"), [
      "server",
      "-ip=127.0.0.1",
      "-ip.bind=127.0.0.1",
      "-master.telemetry=false",
      // Otherwise the first write waits for an election.
      "-master.peers=none",
      `-dir=${dir}`,
      ...INTERNAL_PORTS.map((flag, index) => `-${flag}=${internalPorts[index]}`),
      // Each bucket takes volumes of its own, and each test makes a bucket.
      "-volume.max=5000",
      "-master.volumeSizeLimitMB=256",
      "-volume.preStopSeconds=0",
      `-filer.localSocket=${join(dir, "filer.sock")}`,
      "-s3",
      `-s3.port=${port}`,
      "-s3.port.iceberg=0",
      `-s3.config=${join(dir, "s3.json")}`,
      `-s3.localSocket=${join(dir, "s3.sock")}`,
    ]);
    await until(
      async () => (await fetch(`${url(context)}/healthz`, { signal: AbortSignal.timeout(2000) })).ok,
    );
  },
  url,
};
