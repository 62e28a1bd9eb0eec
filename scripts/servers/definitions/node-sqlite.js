// Not a server: `node:sqlite` needs Node 22, and its tests are skipped like a server's without it.
import { join } from "node:path";
import { hasNode22, installNode22 } from "../node22.js";

/** @type {import("../catalog.js").Definition} */
export default {
  installed: hasNode22,
  install: installNode22,
  start() {},
  url: ({ dir }) => `sqlite:${join(dir, "store.db")}`,
};
