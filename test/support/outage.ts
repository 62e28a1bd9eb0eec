import { expect, test, vi } from "vitest";
import type { Store } from "../../src/store/index.js";
import type { Server } from "./servers.js";

interface Settings {
  /** False for a server that forgets its data when it stops. */
  keepsData?: boolean;
  lists?: boolean;
  /** Puts back what the server forgets, such as a bucket. */
  afterRestart?: () => Promise<unknown>;
}

/** Stops the server in the middle of work, and starts it again. Put it last in its block. */
export function testOutage(
  server: Server,
  open: () => Store | Promise<Store>,
  settings: Settings = {},
): void {
  const { keepsData = true, lists = true, afterRestart } = settings;

  test("an outage is backend_failed, never a miss, and ends with it", { timeout: 180_000 }, async () => {
    const store = await open();
    await store.set("outage:kept", "value");

    async function workUntilFailure(worker: number) {
      for (let round = 0; round < 100_000; round++) {
        await store.set(`outage:${worker}`, round);
        expect(await store.get("outage:kept")).toBe("value");
      }
    }
    const workers = [0, 1, 2, 3].map((worker) => workUntilFailure(worker).catch((error) => error));
    await store.get("outage:kept");
    await server.stop();

    const calls = [
      store.get("outage:kept"),
      store.set("outage:other", 1),
      store.delete("outage:other"),
      store.getMany(["outage:kept", "outage:0"]),
      store.setMany([["outage:other", 1]]),
      store.deleteMany(["outage:other"]),
      store.health(),
      ...(lists ? [store.list("outage:")[Symbol.asyncIterator]().next()] : []),
    ].map((call) => call.catch((error) => error));
    const controller = new AbortController();
    const aborted = store.get("outage:kept", { signal: controller.signal });
    controller.abort();
    await expect(aborted).rejects.toBe(controller.signal.reason);
    for (const error of await Promise.all([...workers, ...calls])) {
      expect(error).toMatchObject({ code: "backend_failed", cause: expect.anything() });
    }

    await server.start();
    await afterRestart?.();
    await vi.waitFor(() => store.set("outage:after", 1), { timeout: 90_000, interval: 100 });
    expect(await store.getMany(["outage:after", "outage:kept"])).toEqual([
      1,
      keepsData ? "value" : undefined,
    ]);
  });
}
