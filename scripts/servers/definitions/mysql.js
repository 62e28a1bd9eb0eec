import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { condaPackage } from "../conda.js";

const { bin, installed, install } = condaPackage("mysql-server", "8.4.2");
const mysqld = join(bin, "mysqld");

const settings = (dir) => [
  "--no-defaults",
  // It runs as root only if told to, and another user may be unable to read the checkout.
  ...(process.getuid?.() === 0 ? ["--user=root"] : []),
  `--datadir=${join(dir, "data")}`,
  `--tmpdir=${dir}`,
  "--innodb-flush-log-at-trx-commit=2",
  "--skip-log-bin",
];

/** @type {import("../catalog.js").Definition} */
export default {
  installed,
  install,
  setUp({ run, dir }) {
    const script = join(dir, "set-up.sql");
    writeFileSync(script, "CREATE DATABASE test;\n");
    return run(mysqld, [...settings(dir), "--initialize-insecure", `--init-file=${script}`]);
  },
  async start({ spawn, listening, dir, port }) {
    const address = ["--bind-address=127.0.0.1", `--port=${port}`, `--socket=${join(dir, "socket")}`];
    // The X plugin would listen on every interface. The packet size is MariaDB's, so one suite fits both.
    spawn(mysqld, [...settings(dir), ...address, "--mysqlx=OFF", "--max-allowed-packet=16M"]);
    await listening(port);
  },
  url: ({ port }) => `mysql://root@127.0.0.1:${port}/test`,
};
