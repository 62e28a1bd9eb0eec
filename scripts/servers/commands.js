import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** Debian keeps daemons in sbin, which is not on an ordinary user's path. */
export const PATH = [process.env.PATH, "/usr/sbin", "/sbin"].filter(Boolean).join(delimiter);

export function hasCommands(...commands) {
  return commands.every((command) => PATH.split(delimiter).some((dir) => existsSync(join(dir, command))));
}
