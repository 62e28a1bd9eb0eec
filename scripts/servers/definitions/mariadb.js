import { join } from "node:path";
import { hasCommands } from "../commands.js";

const settings = (dir) => [
  "--no-defaults",
  `--datadir=${join(dir, "data")}`,
  `--tmpdir=${dir}`,
  "--innodb-log-file-size=32M",
  "--innodb-flush-log-at-trx-commit=2",
];

/** @type {import("../catalog.js").Definition} */
export default {
  packages: ["mariadb-server"],
  installed: () => hasCommands("mariadbd", "mariadb-install-db", "mariadb-admin"),
  user: "mysql",
  setUp: ({ run, dir }) =>
    run("mariadb-install-db", [...settings(dir), "--auth-root-authentication-method=normal"]),
  async start({ spawn, run, until, dir, port }) {
    const address = ["--bind-address=127.0.0.1", `--port=${port}`, `--socket=${join(dir, "socket")}`];
    spawn("mariadbd", [...settings(dir), ...address]);
    await until(() =>
      run("mariadb-admin", ["--no-defaults", "-h", "127.0.0.1", "-P", port, "-u", "root", "ping"]),
    );
  },
  url: ({ port }) => `mysql://root@127.0.0.1:${port}/test`,
};
