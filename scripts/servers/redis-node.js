import { join } from "node:path";
import { hasCommands } from "./commands.js";
import { condaPackage } from "./conda.js";

export const redisPackage = {
  packages: ["redis-server"],
  installed: () => hasCommands("redis-server", "redis-cli"),
};

export function redisCli({ run }, port, ...command) {
  return run("redis-cli", ["-e", "-h", "127.0.0.1", "-p", port, ...command]);
}

export async function startRedisNode(context, port, extra = [], program = "redis-server") {
  // Any save point makes Redis write its data as it stops; this one never comes due in a test.
  const persistence = ["--dir", context.dir, "--dbfilename", `${port}.rdb`, "--save", 86_400, 1];
  context.spawn(program, ["--bind", "127.0.0.1", "--port", port, ...persistence, ...extra]);
  await context.until(async () => (await redisCli(context, port, "ping")).includes("PONG"));
}

/**
 * A single server of another version or maker than Debian's. Debian's `redis-cli` talks to it.
 * @returns {import("./catalog.js").Definition}
 */
export function condaRedis(name, version) {
  const { bin, installed, install } = condaPackage(name, version);
  return {
    packages: redisPackage.packages,
    installed: () => redisPackage.installed() && installed(),
    install,
    start: (context) => startRedisNode(context, context.port, [], join(bin, name)),
    url: ({ port }) => `redis://127.0.0.1:${port}`,
  };
}
