import { expect, test } from "vitest";
import { connect } from "../../src/connect/index.js";
import { describeServer } from "../support/servers.js";

// 127.0.0.1, where the servers listen, written as an IPv6 address.
const HOST = "[::ffff:7f00:1]";

for (const name of ["redis", "postgres", "mariadb", "memcached", "etcd", "zookeeper"]) {
  describeServer(name, `connect on ${name}`, (server) => {
    test("takes an IPv6 host", async () => {
      const url = new URL(["postgres", "mariadb"].includes(name) ? server.url : `${name}://h:${server.port}`);
      url.hostname = HOST;
      await using store = await connect(url.href);
      await store.set("k", 1);
      expect(await store.get("k")).toBe(1);
    });
  });
}
