import { afterEach, describe, expect, it, vi } from "vitest";
import { memoryBackend } from "../../../../src/store/backends/memory/index.js";
import { testBackend } from "../../../../src/store/testing/index.js";

const value = Uint8Array.of(1);
afterEach(() => void vi.useRealTimers());

testBackend("memory", () => memoryBackend(), { describe, it });
testBackend("memory with maxEntries", () => memoryBackend({ maxEntries: 2000 }), { describe, it });

it("evicts the entry that was read or written longest ago", async () => {
  const backend = memoryBackend({ maxEntries: 3 });
  for (const key of "abc") await backend.set(key, value);
  await backend.get("a");
  await backend.set("b", value);
  await backend.set("d", value);
  expect(await backend.get("c")).toBeUndefined();
  await backend.delete("a");
  for (const key of "ef") await backend.set(key, value);
  expect(await backend.getMany([..."bdef"])).toEqual([undefined, value, value, value]);
});

it("expires to the millisecond, with no timer", async () => {
  vi.useFakeTimers();
  const backend = memoryBackend();
  for (const key of "ab") await backend.set(key, value, { ttlMs: 10 });
  expect(vi.getTimerCount()).toBe(0);
  vi.advanceTimersByTime(9);
  expect([await backend.get("a"), await backend.ttl("a")]).toEqual([value, 1]);
  vi.advanceTimersByTime(1);
  expect([await backend.get("a"), await backend.sweep()]).toEqual([undefined, 1]);
});

it("reclaims expired entries as writes go on", async () => {
  vi.useFakeTimers();
  const backend = memoryBackend();
  for (let index = 0; index < 10_000; index++) {
    await backend.set(`${index}`, value, { ttlMs: index < 100 ? 1e9 : 10 });
    vi.advanceTimersByTime(1);
  }
  expect(await backend.sweep()).toBeLessThan(100);
});

it("lists each key once while keys are read, deleted and written again", async () => {
  const backend = memoryBackend({ maxEntries: 10 });
  for (const key of "abcd") await backend.set(key, value);
  const seen = [];
  for await (const key of backend.list("")) {
    if (seen.push(key) > 4) break;
    await backend.get("b");
    await backend.set("d", value);
    await backend.deleteMany([key, "c"]);
    await backend.set(key, value);
  }
  expect(seen).toEqual([..."abd"]);
});

it.each([0, -1, 1.5, NaN, "10", null])("refuses a maxEntries of %s", (maxEntries) => {
  expect(() => memoryBackend({ maxEntries: maxEntries as number })).toThrow(/^maxEntries must be/);
});
