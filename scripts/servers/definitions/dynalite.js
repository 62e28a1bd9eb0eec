import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const cli = fileURLToPath(new URL("../../../node_modules/dynalite/cli.js", import.meta.url));

/** @type {import("../catalog.js").Definition} */
export default {
  installed: () => existsSync(cli),
  async start({ port, dir, spawn, listening }) {
    const address = ["--host", "127.0.0.1", "--port", port];
    spawn(process.execPath, [cli, ...address, "--path", join(dir, "data"), "--createTableMs", 0]);
    await listening(port);
  },
  url: ({ port }) => `http://127.0.0.1:${port}`,
};
