import zookeeper from "node-zookeeper-client";
import { expect, test, vi } from "vitest";
import { connect } from "../../src/connect/index.js";
import { describeServer } from "../support/servers.js";

describeServer("zookeeper", "connect on ZooKeeper", (server) => {
  test("opens a new session when its own has expired", async () => {
    const createClient = vi.spyOn(zookeeper, "createClient");
    await using store = await connect(`zookeeper://127.0.0.1:${server.port}`);
    await store.set("k", 1);
    const first = createClient.mock.results[0]!.value;
    first.emit("expired");
    first.close();
    expect([await store.get("k"), createClient.mock.calls.length]).toEqual([1, 2]);
  });
});
