import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, it } from "vitest";
import { node22 } from "../../../../scripts/servers/node22.js";
import { describeServer } from "../../../support/servers.js";
import { bundle, race, scratch } from "./sql-checks.js";

const run = (...args: string[]) => spawnSync(node22, ["--no-warnings", ...args], { encoding: "utf8" });

describeServer("node-sqlite", "sqliteBackend on node:sqlite", () => {
  it("passes the conformance suite", () => {
    const { stdout, status } = run("--test-reporter=tap", bundle("sqlite-node-child.ts"));
    expect(stdout).toMatch(/^# pass [1-9]\d+\n# fail 0$/m);
    expect(status).toBe(0);
  });

  it("lets eight processes make the table at once, with no busy timeout of their own", async () => {
    const file = join(scratch(), "race.db");
    const counts = (await race("node:sqlite", file, node22)).map(
      (table) => `(SELECT count(*) FROM ${table})`,
    );
    const script =
      "new (require('node:sqlite').DatabaseSync)(process.argv[1]).prepare(process.argv[2]).get().rows";
    expect(run("-p", script, file, `SELECT ${counts.join(" || ")} AS rows`).stdout).toBe("88888\n");
  });
});
