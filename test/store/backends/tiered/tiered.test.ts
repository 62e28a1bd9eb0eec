import { setImmediate as settle } from "node:timers/promises";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { schema } from "../../../../src/index.js";
import { memoryBackend } from "../../../../src/store/backends/memory/index.js";
import { tieredBackend } from "../../../../src/store/backends/tiered/index.js";
import type { Backend } from "../../../../src/store/contract/backend.js";
import { createStore } from "../../../../src/store/index.js";
import { testBackend } from "../../../../src/store/testing/index.js";
import { all, failure, never } from "../../support.js";

const [one, two] = [Uint8Array.of(1), Uint8Array.of(2)];
const outage = new Error("outage");
const minimal = ({ get, set, delete: remove }: Backend): Backend => ({ get, set, delete: remove });
const small = (maxEntries: number) => memoryBackend({ maxEntries });

testBackend("two tiers", () => tieredBackend([memoryBackend(), memoryBackend()]), { describe, it });
testBackend("three tiers", () => tieredBackend([small(2), small(9), memoryBackend()]), { describe, it });
testBackend("a timeout", () => tieredBackend([small(2), memoryBackend()], { timeout: "1m" }), {
  describe,
  it,
});
testBackend("minimal tiers", () => tieredBackend([small(2), memoryBackend()].map(minimal)), { describe, it });

/** Holds up the next call, before or after it takes effect, until the result is called. */
function hold(backend: any, member: keyof Backend, when: "before" | "after") {
  const original = backend[member];
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  backend[member] = async (...args: unknown[]) => {
    backend[member] = original;
    if (when === "before") await released;
    const result = await original(...args);
    await released;
    return result;
  };
  return release;
}

describe("tieredBackend", () => {
  let fast: ReturnType<typeof memoryBackend>, durable: typeof fast, tiered: Backend;
  beforeEach(() => {
    vi.useFakeTimers({ toFake: ["Date"] });
    [fast, durable] = [memoryBackend(), memoryBackend()];
    tiered = tieredBackend([fast, durable]);
  });
  afterEach(() => void vi.useRealTimers());

  it.each([
    [undefined, 60_000],
    [90_000, 60_000],
    [500, 500],
  ])("keeps a value with a TTL of %s in the fast tier for %s ms", async (ttlMs, expected) => {
    await tiered.set("written", one, { ttlMs });
    await durable.set("filled", two, { ttlMs });
    expect(await tiered.getMany!(["filled", "none", "written"])).toEqual([two, undefined, one]);
    expect([await fast.ttl("written"), await fast.ttl("filled")]).toEqual([expected, expected]);
    expect(await tiered.ttl!("written")).toBe(ttlMs);
  });

  it("fills every faster tier for fillTtl, and then reads only the first", async () => {
    const middle = memoryBackend();
    tiered = tieredBackend([fast, middle, durable], { fillTtl: "5s" });
    await durable.set("a", one);
    await tiered.get("a");
    expect([await fast.ttl("a"), await middle.ttl("a")]).toEqual([5000, 5000]);
    for (const tier of [middle, durable]) await tier.delete("a");
    expect(await tiered.get("a")).toEqual(one);
  });

  it("does not fill from a tier that cannot say when a value expires", async () => {
    tiered = tieredBackend([fast, minimal(durable)]);
    await durable.set("a", one, { ttlMs: 10 });
    expect(await tiered.get("a")).toEqual(one);
    vi.advanceTimersByTime(10);
    expect(await tiered.get("a")).toBeUndefined();
    expect(Object.keys(tiered)).not.toContain("list");
  });

  it.each(["get", "ttl"] as const)("does not fill a value that expired during %s", async (member) => {
    await durable.set("a", one, { ttlMs: 10 });
    const release = hold(durable, member, "after");
    const read = tiered.get("a");
    await settle();
    vi.advanceTimersByTime(10);
    release();
    await read;
    expect(await fast.get("a")).toBeUndefined();
  });

  describe.each([
    ["set", () => tiered.set("a", two), two],
    ["setMany", () => tiered.setMany!([["a", two]]), two],
    ["delete", () => tiered.delete("a"), undefined],
    ["deleteMany", () => tiered.deleteMany!(["a", "b"]), undefined],
  ])("%s wins", (_, change, expected) => {
    it.each([
      ["a fill that is reading", () => hold(durable, "get", "after"), () => tiered.get("a")],
      ["a fill that is asking the TTL", () => hold(durable, "ttl", "after"), () => tiered.get("a")],
      ["a fill that is writing", () => hold(fast, "set", "before"), () => tiered.get("a")],
      ["a write slow to answer", () => hold(durable, "set", "after"), () => tiered.set("a", one)],
      ["a write slow to reach the fast tier", () => hold(fast, "set", "before"), () => tiered.set("a", one)],
    ])("over %s", async (_, holdUp, start) => {
      await durable.set("a", one, { ttlMs: 1000 });
      const release = holdUp();
      const earlier = start();
      await settle();
      const later = change();
      await settle();
      release();
      await Promise.all([earlier, later]);
      expect([await tiered.get("a"), await durable.get("a")]).toEqual([expected, expected]);
    });
  });

  it("lets neither reads nor other keys wait for a slow write", async () => {
    await durable.set("a", one);
    const release = hold(durable, "set", "before");
    const write = tiered.set("a", two);
    await tiered.set("b", one);
    expect(await tiered.get("a")).toEqual(one);
    release();
    await write;
  });

  it("drops the old value when the fast tier refuses the new", async () => {
    await tiered.set("a", one);
    vi.spyOn(fast, "set").mockRejectedValue(outage);
    await tiered.set("a", two);
    expect([await tiered.get("a"), await fast.get("a")]).toEqual([two, undefined]);
  });

  it("rejects, and reads past the fast tier until the old value expires, if it cannot be dropped", async () => {
    await tiered.set("a", one);
    vi.spyOn(fast, "set").mockRejectedValueOnce(outage);
    vi.spyOn(fast, "delete").mockRejectedValueOnce(outage);
    await expect(tiered.set("a", two)).rejects.toBe(outage);
    expect(await tiered.get("a")).toEqual(two);
    vi.advanceTimersByTime(60_000);
    expect([await tiered.get("a"), await fast.get("a")]).toEqual([two, two]);
  });

  it("drops the fast copy when a durable write fails, since it may have gone through", async () => {
    await tiered.set("a", one);
    vi.spyOn(durable, "set").mockRejectedValueOnce(outage);
    await expect(tiered.set("a", two)).rejects.toBe(outage);
    expect([await fast.get("a"), await tiered.get("a")]).toEqual([undefined, one]);
  });

  it("reads past a failing fast tier, but never takes a durable outage for a miss", async () => {
    await tiered.set("a", one);
    vi.spyOn(fast, "get").mockRejectedValue(new Error("fast outage"));
    vi.spyOn(durable, "ttl").mockRejectedValue(outage);
    expect(await tiered.get("a")).toEqual(one);
    vi.spyOn(durable, "get").mockRejectedValue(outage);
    await expect(tiered.get("a")).rejects.toBe(outage);
  });

  it.each([
    ["lists its keys", (tier: Backend) => tier],
    ["cannot list", minimal],
    [
      "hangs on a listing",
      (tier: Backend) => ({ ...tier, list: () => ({ [Symbol.asyncIterator]: () => ({ next: never }) }) }),
    ],
  ])(
    "clears the copy of a key that another process cleared first, where the fast tier %s",
    async (_, adapt) => {
      const open = (tier: Backend) =>
        createStore({ backend: tieredBackend([tier, durable], { timeout: "5ms" }), prefix: "p:" })
          .collection(schema<number>()("n:<n:int>"))
          .of<number>();
      const [first, second] = [open(memoryBackend()), open(adapt(fast))];
      await fast.set("p:n:unrelated", one);
      await second.set(1, 1);
      await first.clear();
      expect([await second.get(1), await all(second.keys())]).toEqual([1, []]);
      await second.clear();
      expect([await second.get(1), await fast.get("p:n:unrelated")]).toEqual([undefined, one]);
    },
  );

  it("passes over a fast tier that hangs, and waits for it once in each call", async () => {
    const stuck = vi.fn(never);
    tiered = tieredBackend([{ get: stuck, getMany: stuck, set: stuck, delete: stuck }, durable], {
      timeout: "5ms",
    });
    await durable.set("b", two);
    await tiered.set("a", one);
    expect(await tiered.getMany!(["a", "b"])).toEqual([one, two]);
    await tiered.delete("a");
    expect([await tiered.get("a"), stuck.mock.calls.length]).toEqual([undefined, 4]);
  });

  it("fails when the durable tier hangs", async () => {
    tiered = tieredBackend([fast, { ...durable, get: never }], { timeout: "5ms" });
    await expect(tiered.get("a")).rejects.toEqual(failure("backend_failed", "timed out"));
  });

  it.each([
    ["its own", { timeout: "5ms" }, {}],
    ["the store's", {}, { timeout: "5ms" }],
  ] as const)("does not serve a copy that lands after %s timeout", async (_, own, ofStore) => {
    const store = createStore({ backend: tieredBackend([fast, durable], own), ...ofStore });
    const release = hold(fast, "set", "before");
    await store.set("a", "old").catch(() => {});
    await store.set("a", "new");
    release();
    await settle();
    expect(await store.get("a")).toBe("new");
  });

  it("copies nothing but bytes", async () => {
    vi.spyOn(durable, "get").mockResolvedValue("text" as never);
    await expect(tiered.get("a")).rejects.toThrow("Uint8Array");
    expect(await fast.get("a")).toBeUndefined();
  });

  it("sweeps every tier, and counts each entry once", async () => {
    await tiered.set("a", one, { ttlMs: 1 });
    vi.advanceTimersByTime(1);
    expect([await tiered.sweep!(), await fast.sweep()]).toEqual([1, 0]);
  });

  it.each(["health", "close"] as const)("calls %s on every tier, though one fails", async (member) => {
    const last = vi.fn(async () => {});
    tiered = tieredBackend([
      { ...fast, [member]: () => Promise.reject(outage) },
      { ...durable, [member]: last },
    ]);
    await expect(tiered[member]!()).rejects.toBe(outage);
    expect(last).toHaveBeenCalledOnce();
  });

  it("names what is wrong with its arguments", () => {
    expect(() => tieredBackend([fast, durable], { timeout: 5 as never })).toThrow(/^timeout must be/);
    expect(() => tieredBackend([fast])).toThrow("at least two backends");
    expect(() => tieredBackend([fast, memoryBackend as never])).toThrow("index 1 is not a backend");
    expect(() => tieredBackend([fast, durable], { fillTtl: "soon" as never })).toThrow(
      /^fillTtl must be .* soon/,
    );
  });
});
