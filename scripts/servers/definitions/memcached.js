import { hasCommands } from "../commands.js";

/** @type {import("../catalog.js").Definition} */
export default {
  packages: ["memcached"],
  installed: () => hasCommands("memcached"),
  // It has nothing to save, and would take up to a second to notice SIGTERM.
  stopSignal: "SIGKILL",
  async start({ spawn, listening, port }) {
    // Root must name a user. For anyone else `-u` is ignored.
    spawn("memcached", ["-u", "root", "-l", "127.0.0.1", "-p", port, "-U", 0]);
    await listening(port);
  },
  url: ({ port }) => `memcached://127.0.0.1:${port}`,
};
