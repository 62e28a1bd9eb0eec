import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { expect, it, onTestFinished } from "vitest";
import { installTarball, linkPackages, writeFiles } from "../../../support/packed.js";
import { describeServer } from "../../../support/servers.js";

const example = `
import { Redis } from "ioredis";
import { schema } from "keyschema";
import { redisBackend } from "keyschema/backends/redis";
import { createStore } from "keyschema/store";

const userKey = schema("user:<userId>:<name>", { ttl: "10m" });
const loadProfile = async () => ({ bio: "Hello" });

const client = new Redis(process.argv[2]);
const store = createStore({ backend: redisBackend(client) });
const profiles = store.collection(userKey).of();

await profiles.getOrSet({ userId: 1, name: "Alice" }, loadProfile);
await profiles.getOrSet({ userId: 10, name: "Bob" }, loadProfile);
console.log(await profiles.clear({ userId: 1 }));
await client.quit();
`;

describeServer("redis", "the installed package", (server) => {
  it("leaves a readable key, plain JSON and the schema's TTL for redis-cli", () => {
    const { folder } = installTarball();
    onTestFinished(() => rmSync(folder, { recursive: true }));
    linkPackages(folder, ["ioredis"]);
    writeFiles(folder, { "example.js": example });
    const run = (file: string, ...args: string[]) =>
      execFileSync(file, args, {
        cwd: folder,
        encoding: "utf8",
        env: { ...process.env, FORCE_COLOR: "0" },
      }).trim();
    const cli = (...args: string[]) => run("redis-cli", "-u", server.url, ...args);

    expect(run(process.execPath, "example.js", server.url)).toBe("1");
    expect(cli("--scan")).toBe("user:10:Bob");
    expect(cli("GET", "user:10:Bob")).toBe('{"bio":"Hello"}');
    expect(Number(cli("TTL", "user:10:Bob"))).toSatisfy((seconds) => seconds > 540 && seconds <= 600);
  });
});
