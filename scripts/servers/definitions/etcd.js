import { join } from "node:path";
import { hasCommands } from "../commands.js";

/** @type {import("../catalog.js").Definition} */
export default {
  packages: ["etcd-server"],
  installed: () => hasCommands("etcd"),
  internalPorts: 1,
  async start({ port, internalPorts, dir, spawn, until }) {
    const clients = `http://127.0.0.1:${port}`;
    const peers = `http://127.0.0.1:${internalPorts[0]}`;
    spawn("etcd", [
      `--data-dir=${join(dir, "etcd")}`,
      `--listen-client-urls=${clients}`,
      `--advertise-client-urls=${clients}`,
      `--listen-peer-urls=${peers}`,
      `--initial-advertise-peer-urls=${peers}`,
      `--initial-cluster=default=${peers}`,
    ]);
    await until(async () => {
      const response = await fetch(`${clients}/health`, { signal: AbortSignal.timeout(2000) });
      return (await response.json()).health === "true";
    });
  },
  url: ({ port }) => `etcd://127.0.0.1:${port}`,
};
