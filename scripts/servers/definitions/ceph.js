// Ceph's S3 gateway, on one monitor and one in-memory OSD.
import { randomUUID } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { hasCommands } from "../commands.js";

const url = ({ port }) => `http://127.0.0.1:${port}`;
const monitor = ({ internalPorts }) => `v2:127.0.0.1:${internalPorts[0]}`;
const configured = ({ dir }) => ({ env: { CEPH_CONF: join(dir, "ceph.conf") } });

/** @type {import("../catalog.js").Definition} */
export default {
  packages: ["radosgw", "ceph-mon", "ceph-osd"],
  installed: () => hasCommands("radosgw", "radosgw-admin", "ceph", "ceph-mon", "ceph-osd"),
  optIn: true,
  internalPorts: 1,
  async setUp(context) {
    const { dir, port, run } = context;
    const settings = {
      fsid: randomUUID(),
      mon_host: monitor(context),
      public_addr: "127.0.0.1",
      cluster_addr: "127.0.0.1",
      auth_cluster_required: "none",
      auth_service_required: "none",
      auth_client_required: "none",
      // Without it the gateway never connects.
      ms_mon_client_mode: "crc",
      run_dir: dir,
      crash_dir: dir,
      mon_data: join(dir, "$name"),
      osd_data: join(dir, "$name"),
      log_file: join(dir, "log"),
      mon_cluster_log_file: join(dir, "log"),
      osd_objectstore: "memstore",
      // The in-memory store is saved only by a full shutdown.
      osd_fast_shutdown: false,
      osd_pool_default_size: 1,
      osd_pool_default_pg_num: 8,
      rgw_frontends: `beast endpoint=127.0.0.1:${port}`,
    };
    const lines = Object.entries(settings).map(([name, value]) => `${name}=${value}\n`);
    writeFileSync(join(dir, "ceph.conf"), `[global]\n${lines.join("")}`);
    for (const name of ["mon.a", "osd.0"]) mkdirSync(join(dir, name));
    await run("ceph-mon", ["-i", "a", "--mkfs", "--public-addr", monitor(context)], configured(context));
  },
  async start(context) {
    const { first, run, spawn, until } = context;
    const options = configured(context);
    spawn("ceph-mon", ["-i", "a", "-f"], options);
    if (first) {
      await run("ceph", ["--connect-timeout", 60, "osd", "create"], options);
      await run("ceph-osd", ["-i", 0, "--mkfs"], options);
    }
    spawn("ceph-osd", ["-i", 0, "-f"], options);
    spawn("radosgw", ["-f"], options);
    await until(async () => (await fetch(url(context), { signal: AbortSignal.timeout(2000) })).ok);
    if (first) {
      const user = ["uid", "display-name", "access-key", "secret-key"].map((flag) => `--${flag}=test`);
      await run("radosgw-admin", ["user", "create", ...user], options);
    }
  },
  url,
};
