import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";

// Debian keeps each version's programs off the path.
const VERSIONS = "/usr/lib/postgresql";

function program(name) {
  const versions = existsSync(VERSIONS) ? readdirSync(VERSIONS).sort((a, b) => b - a) : [];
  const folders = versions.map((version) => join(VERSIONS, version, "bin"));
  const folder = folders.find((each) => existsSync(join(each, "initdb")));
  return folder && join(folder, name);
}

/** @type {import("../catalog.js").Definition} */
export default {
  packages: ["postgresql"],
  installed: () => program("postgres") !== undefined,
  user: "postgres",
  // SIGTERM would wait for every client to leave.
  stopSignal: "SIGINT",
  setUp: ({ run }) =>
    run(program("initdb"), ["-D", "data", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--locale=C", "-N"]),
  async start({ spawn, run, until, port }) {
    const address = ["-h", "127.0.0.1", "-p", port];
    spawn(program("postgres"), ["-D", "data", ...address, "-k", "", "-F"]);
    await until(() => run(program("pg_isready"), [...address, "-U", "postgres"]));
  },
  url: ({ port }) => `postgres://postgres@127.0.0.1:${port}/postgres`,
};
