import { hasCommands } from "./commands.js";

export const redisPackage = {
  packages: ["redis-server"],
  installed: () => hasCommands("redis-server", "redis-cli"),
};

export function redisCli({ run }, port, ...command) {
  return run("redis-cli", ["-e", "-h", "127.0.0.1", "-p", port, ...command]);
}

export async function startRedisNode(context, port, extra = []) {
  // Any save point makes Redis write its data as it stops; this one never comes due in a test.
  const persistence = ["--dir", context.dir, "--dbfilename", `${port}.rdb`, "--save", 86_400, 1];
  context.spawn("redis-server", ["--bind", "127.0.0.1", "--port", port, ...persistence, ...extra]);
  await context.until(async () => (await redisCli(context, port, "ping")).includes("PONG"));
}
