import { redisCli, redisPackage, startRedisNode } from "../redis-node.js";

const MASTERS = 3;
const SLOTS = 16_384;

const firstSlot = (index) => Math.floor((index * SLOTS) / MASTERS);

async function join(context, nodes) {
  for (const [index, { port }] of nodes.entries()) {
    const cluster = (...args) => redisCli(context, port, "cluster", ...args);
    await cluster("addslotsrange", firstSlot(index), firstSlot(index + 1) - 1);
    await cluster("set-config-epoch", index + 1);
    for (const other of nodes.slice(0, index)) await cluster("meet", "127.0.0.1", other.port, other.bus);
  }
}

/** @type {import("../catalog.js").Definition} */
export default {
  ...redisPackage,
  ports: MASTERS,
  // The bus would default to the port plus 10,000, which is not reserved.
  internalPorts: MASTERS,
  async start(context) {
    const nodes = context.ports.map((port, index) => ({ port, bus: context.internalPorts[index] }));
    for (const { port, bus } of nodes) {
      const cluster = ["--cluster-enabled", "yes", "--cluster-config-file", `${port}.conf`];
      await startRedisNode(context, port, [...cluster, "--cluster-port", bus]);
    }
    if (context.first) await join(context, nodes);
    for (const { port } of nodes) {
      await context.until(async () =>
        /cluster_state:ok/.test(await redisCli(context, port, "cluster", "info")),
      );
    }
  },
  url: ({ port }) => `redis://127.0.0.1:${port}`,
};
