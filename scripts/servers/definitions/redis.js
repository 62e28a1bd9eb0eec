import { redisPackage, startRedisNode } from "../redis-node.js";

/** @type {import("../catalog.js").Definition} */
export default {
  ...redisPackage,
  start: (context) => startRedisNode(context, context.port),
  url: ({ port }) => `redis://127.0.0.1:${port}`,
};
