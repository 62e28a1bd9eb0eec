import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { afterAll, expect, it } from "vitest";
import { describeServer } from "../support/servers.js";

function cli(port: number, ...command: string[]): string {
  const args = ["-c", "-h", "127.0.0.1", "-p", String(port), ...command];
  return execFileSync("redis-cli", args, { encoding: "utf8", stdio: "pipe" }).trim();
}

for (const name of ["redis", "redis-cluster"]) {
  describeServer(name, `a private ${name}`, (server) => {
    afterAll(() => expect(cli(server.port, "ping")).toBe("PONG"));

    it("keeps its ports and data over a stop", async () => {
      const keys = ["a", "b", "c"];
      for (const key of keys) cli(server.port, "set", key, key);
      await server.stop();
      for (const port of server.ports) expect(() => cli(port, "ping")).toThrow(/refused/);
      await server.start();
      for (const port of server.ports) expect(keys.map((key) => cli(port, "get", key))).toEqual(keys);
    });
  });
}

describeServer("redis", "a second instance", (server) => {
  it("has its own port, and goes when its owner is killed", async () => {
    const script = `const { launch } = await import("./scripts/servers/launch.js");
      console.log(JSON.stringify(await launch("redis")));`;
    const owner = spawn(process.execPath, ["--input-type=module", "-e", script]);
    const { port, dir } = JSON.parse(String(await once(owner.stdout, "data")));
    try {
      expect(port).not.toBe(server.port);
      expect(cli(port, "ping")).toBe("PONG");
    } finally {
      owner.kill("SIGKILL");
    }
    await expect.poll(() => existsSync(dir), { timeout: 30_000 }).toBe(false);
    expect(() => cli(port, "ping")).toThrow(/refused/);
  });
});
