import { strictEqual } from "node:assert";
import { Redis } from "ioredis";
import { redisBackend } from "keyschema/backends/redis";
import { createStore } from "keyschema/store";
import { printTable } from "../support/report.js";
import { profileKey, records } from "./workload.js";

const KEYS = 1_000_000;
const SAMPLE_EVERY = KEYS / 2;
const FILL = "for i = 1, tonumber(ARGV[1]) do redis.call('set', 'profile:tenant:' .. i, ARGV[2]) end";

const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(0);

/** What is still reachable, with buffers, which live outside the heap. */
function retained(): number {
  // Dead buffers are freed in the background, which the second collection waits for.
  globalThis.gc!();
  globalThis.gc!();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** `walk` reports the keys that it has passed, so that samples are taken while it runs. */
async function measure(name: string, walk: (passed: (keys: number) => void) => Promise<unknown>) {
  const before = retained();
  const start = performance.now();
  let peak = before;
  let count = 0;
  let nextSample = SAMPLE_EVERY - 1000;
  await walk((keys) => {
    count += keys;
    if (count < nextSample) return;
    nextSample += SAMPLE_EVERY;
    peak = Math.max(peak, retained());
  });
  const seconds = (performance.now() - start) / 1000;
  strictEqual(count, KEYS);
  return [name, megabytes(peak - before), megabytes(Math.max(0, retained() - before)), seconds.toFixed(1)];
}

export async function printHeap(url: string): Promise<void> {
  const client = new Redis(url);
  const value = JSON.stringify(records[1]!.profile);
  await client.flushall();
  await client.eval(FILL, 0, KEYS, value);

  const backend = redisBackend(client);
  const profiles = createStore({ backend }).collection(profileKey).of();
  async function list(passed: (keys: number) => void): Promise<void> {
    for await (const [, profile] of profiles.entries()) if (profile) passed(1);
  }
  function clear(passed: (keys: number) => void): Promise<number> {
    const deleteMany: typeof backend.deleteMany = (keys, options) => {
      passed(keys.length);
      return backend.deleteMany(keys, options);
    };
    return createStore({ backend: { ...backend, deleteMany } })
      .collection(profileKey)
      .of()
      .clear();
  }

  const rows = [await measure("`entries()`", list), await measure("`clear()`", clear)];
  strictEqual(await client.dbsize(), 0);
  await client.quit();
  printTable(
    `A million keys on Redis, with ${megabytes(KEYS * value.length)} MB of values`,
    ["", "Most held (MB)", "Held afterwards (MB)", "Seconds"],
    rows,
  );
}
