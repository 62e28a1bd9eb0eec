import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { LockError, redisLock } from "../../src/redis/index.js";
import { openIoredis } from "../support/redis.js";
import { describeServer } from "../support/servers.js";
import { startProxy } from "../support/tcp-proxy.js";
import { expectTtl, expiring, HOUR, id, KEY, useBareClient } from "./support.js";

const untilAborted = ({ signal }: { signal: AbortSignal }) => once(signal, "abort");

/** The lock's timers follow the test, while Redis keeps real time. No load on the machine can then expire it. */
function useFakeTimers() {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] });
  onTestFinished(() => void vi.useRealTimers());
}

describeServer("redis", "a lock", (server) => {
  const bare = useBareClient("redis", server);
  const lock = () => redisLock(expiring).on(bare());

  async function openThroughProxy(failFast: boolean) {
    const proxy = await startProxy(server.port);
    const { client, close } = await openIoredis("redis", proxy, { failFast });
    onTestFinished(close);
    return { proxy, close, lock: redisLock(expiring).on(client) };
  }

  test("await using releases it", async () => {
    {
      await using held = await lock().acquire(id, { ttl: "2h" });
      expect(held).toBeDefined();
      expectTtl(await bare().pttl(KEY), 2 * HOUR);
    }
    expect(await bare().exists(KEY)).toBe(0);
  });

  test("run releases it when the work throws, and passes the error on", async () => {
    const error = new Error("declined");
    await expect(lock().run(id, () => Promise.reject(error))).rejects.toBe(error);
    expect(await bare().exists(KEY)).toBe(0);
  });

  test("when it is busy, run keeps trying for as long as wait says, and never starts the work", async () => {
    await lock().acquire(id);
    const work = vi.fn();
    const start = performance.now();
    const error = await lock()
      .run(id, work, { wait: "150ms" })
      .catch((error) => error);
    expect(performance.now() - start).toBeGreaterThanOrEqual(150);
    expect(error).toBeInstanceOf(LockError);
    expect(error).toMatchObject({ name: "LockError", code: "busy" });
    expect(work).not.toHaveBeenCalled();
  });

  test("a waiter gets it once it is released, unless its signal aborts", async () => {
    const held = (await lock().acquire(id))!;
    const signal = AbortSignal.timeout(50);
    const waiting = lock().acquire(id, { wait: "1m" });
    await expect(lock().acquire(id, { wait: "1m", signal })).rejects.toMatchObject({ name: "TimeoutError" });
    await held.release();
    expect(await waiting).toBeDefined();
  });

  test("an abort while the command is on its way leaves it free", async () => {
    const controller = new AbortController();
    await lock().run(id, () => {});
    const acquiring = lock().acquire(id, { signal: controller.signal });
    const taken = bare().exists(KEY);
    controller.abort();
    await expect(acquiring).rejects.toBe(controller.signal.reason);
    expect(await taken).toBe(1);
    await vi.waitFor(async () => expect(await bare().exists(KEY)).toBe(0), 30_000);
  });

  test("the caller's abort reaches the work, which holds the lock until it ends", async () => {
    const controller = new AbortController();
    let heldAfterAbort;
    const running = lock().run(
      id,
      async ({ signal }) => {
        controller.abort("stop");
        heldAfterAbort = [signal.reason, await bare().exists(KEY)];
      },
      { signal: controller.signal },
    );
    await expect(running).rejects.toBe("stop");
    expect([heldAfterAbort, await bare().exists(KEY)]).toEqual([["stop", 1], 0]);
  });

  test("run extends it for as long as the work takes, and leaves no timer", async () => {
    useFakeTimers();
    const wasAborted = await lock().run(id, async ({ signal }) => {
      for (let third = 0; third < 7; third++) {
        await bare().pexpire(KEY, HOUR / 2);
        await vi.advanceTimersByTimeAsync(HOUR / 3);
        while ((await bare().pttl(KEY)) <= HOUR / 2) await sleep(1);
        await sleep(1);
      }
      return signal.aborted;
    });
    expect([wasAborted, vi.getTimerCount()]).toEqual([false, 0]);
  });

  test("when another has taken it, the work's signal aborts, and theirs is left alone", async () => {
    useFakeTimers();
    let reason;
    const running = lock().run(id, async (context) => {
      await bare().set(KEY, "theirs");
      await Promise.all([untilAborted(context), vi.advanceTimersByTimeAsync(HOUR / 3)]);
      reason = context.signal.reason;
    });
    await expect(running).rejects.toMatchObject({ name: "LockError", code: "lost" });
    await expect(running).rejects.toBe(reason);
    expect([await bare().get(KEY), await bare().pttl(KEY)]).toEqual(["theirs", -1]);
  });

  test("a loss that only the release finds is still reported", async () => {
    await expect(lock().run(id, () => bare().del(KEY))).rejects.toMatchObject({ code: "lost" });
  });

  test("when Redis stops answering, it counts as lost as its TTL ends", async () => {
    const { proxy, lock } = await openThroughProxy(true);
    useFakeTimers();
    const states: boolean[] = [];
    const running = lock.run(id, async ({ signal }) => {
      proxy.silence();
      for (const ms of [HOUR - 1, 1]) {
        await vi.advanceTimersByTimeAsync(ms);
        states.push(signal.aborted);
      }
    });
    await expect(running).rejects.toMatchObject({ code: "lost" });
    expect(states).toEqual([false, true]);
  });

  test("work that ended in time succeeds, though an extension and the release fail", async () => {
    const { close, lock } = await openThroughProxy(true);
    useFakeTimers();
    const result = await lock.run(id, async () => {
      await close();
      await vi.advanceTimersByTimeAsync(HOUR / 2);
      return "done";
    });
    expect(result).toBe("done");
  });

  test("the work does not start if the lock went while its reply was on the way", async () => {
    await lock().run(id, () => {});
    useFakeTimers();
    const work = vi.fn();
    const running = lock().run(id, work);
    void bare().del(KEY);
    vi.advanceTimersByTime(HOUR);
    await expect(running).rejects.toMatchObject({ code: "lost" });
    expect(work).not.toHaveBeenCalled();
  });

  test("acquire gives no handle if the lock went to another while its reply was on the way", async () => {
    await lock().run(id, () => {});
    useFakeTimers();
    const acquiring = lock().acquire(id);
    void bare().set(KEY, "theirs");
    vi.advanceTimersByTime(HOUR);
    expect([await acquiring, await bare().get(KEY)]).toEqual([undefined, "theirs"]);
  });

  test("a late reply renews a lock that is still there", async () => {
    await lock().run(id, () => {});
    useFakeTimers();
    const acquiring = lock().acquire(id);
    void bare().pexpire(KEY, HOUR / 4);
    vi.advanceTimersByTime(HOUR * 0.75);
    expect(await acquiring).toBeDefined();
    expectTtl(await bare().pttl(KEY), HOUR);
  });

  test("the work does not start if every reply takes longer than the TTL", async () => {
    let now = 0;
    const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += HOUR));
    onTestFinished(() => clock.mockRestore());
    const work = vi.fn();
    await expect(lock().run(id, work)).rejects.toMatchObject({ code: "lost" });
    expect(work).not.toHaveBeenCalled();
  });

  test("a TTL longer than a timer can wait is no loss", async () => {
    expect(await lock().run(id, ({ signal }) => sleep(20).then(() => signal.aborted), { ttl: "20w" })).toBe(
      false,
    );
  });
});
