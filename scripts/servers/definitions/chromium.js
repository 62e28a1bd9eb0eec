// Not a server: the browser of the runtime tests, which are skipped like a server's without it.
import { hasCommands } from "../commands.js";

/** @type {import("../catalog.js").Definition} */
export default {
  packages: ["chromium"],
  installed: () => hasCommands("chromium"),
  start() {},
  url: () => "chromium:",
};
