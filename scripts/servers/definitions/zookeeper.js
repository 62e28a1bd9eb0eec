import { existsSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { hasCommands } from "../commands.js";

const JAR = "/usr/share/java/zookeeper.jar";

/** The port opens before the server takes sessions; only then does this name a mode. */
function status(port) {
  const socket = connect({ host: "127.0.0.1", port, signal: AbortSignal.timeout(2000) });
  socket.write("srvr");
  return text(socket);
}

/** @type {import("../catalog.js").Definition} */
export default {
  packages: ["zookeeper"],
  installed: () => hasCommands("java") && existsSync(JAR),
  async start({ port, dir, spawn, until }) {
    const config = join(dir, "zoo.cfg");
    const settings = [
      `dataDir=${join(dir, "data")}`,
      "clientPortAddress=127.0.0.1",
      `clientPort=${port}`,
      "admin.enableServer=false",
    ];
    writeFileSync(config, settings.join("\n"));
    spawn("java", ["-Xmx512m", "-cp", JAR, "org.apache.zookeeper.server.ZooKeeperServerMain", config]);
    await until(async () => (await status(port)).includes("Mode:"));
  },
  url: ({ port }) => `zookeeper://127.0.0.1:${port}`,
};
