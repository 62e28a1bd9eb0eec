import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const cli = fileURLToPath(new URL("../../../node_modules/dynalite/cli.js", import.meta.url));

/** @type {import("../catalog.js").Definition} */
export default {
  installed: () => existsSync(cli),
  async start({ port, dir, spawn, listening }) {
    const address = ["--host", "127.0.0.1", "--port", port];
    // A new table is not ready at once, even at 0. A real delay fails a test that forgets to wait every time.
    const creation = ["--createTableMs", 100];
    spawn(process.execPath, [cli, ...address, "--path", join(dir, "data"), ...creation]);
    await listening(port);
  },
  url: ({ port }) => `http://127.0.0.1:${port}`,
};
