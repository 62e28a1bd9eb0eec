import { expect, it, onTestFinished, vi } from "vitest";
import { redisBackend } from "../../../../src/store/backends/redis/index.js";
import { openIoredis } from "../../../support/redis.js";
import { describeServer } from "../../../support/servers.js";

describeServer("redis", "under fake timers", (server) => {
  it("concurrent reads leave ioredis's socket uncorked", async () => {
    const { client, close } = await openIoredis("redis", server);
    onTestFinished(close);
    await client.set("a", "1");
    const backend = redisBackend(client);

    // Jest fakes all of these by default. Vitest will not fake `nextTick` by itself.
    vi.useFakeTimers({ toFake: ["queueMicrotask", "setImmediate", "setTimeout"] });
    const nextTick = vi.spyOn(process, "nextTick").mockImplementation(() => {});
    const reads = Promise.all([backend.get("a"), backend.get("a")]);
    nextTick.mockRestore();
    vi.useRealTimers();

    await new Promise(setImmediate);
    expect("stream" in client && client.stream.writableCorked).toBe(0);
    expect((await reads).map(String)).toEqual(["1", "1"]);
  });
});
