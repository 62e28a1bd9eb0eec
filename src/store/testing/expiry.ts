import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { getMany, setMany } from "../contract/batches.js";
import { assertHolds, assertLists, bytes, listed, quoteKey } from "./assertions.js";
import { type Checks, checksOf } from "./sandbox.js";

const SHORT_MS = 200;
const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;
// A server may round a TTL up to a second, and its clock may lag by another, or more under load.
const GRACE_MS = 5000;
const POLL_MS = 50;

/** Only a read that began after the deadline can fail, so a slow machine cannot. */
async function waitUntil(deadline: number, isGone: () => Promise<boolean>, failure: string): Promise<void> {
  for (;;) {
    const isLate = Date.now() > deadline;
    if (await isGone()) return;
    assert.ok(!isLate, failure);
    await sleep(POLL_MS);
  }
}

export const expiryChecks: Checks = {
  // One check, so that everything shares one wait.
  async "entries expire by the TTL of their last write"({ backend, prefix, key }) {
    const value = bytes("value");
    const kept: string[] = [];
    const expiring: string[] = [];
    const writers = {
      set: (each: string, ttlMs?: number) => backend.set(each, value, { ttlMs }),
      setMany: (each: string, ttlMs?: number) => setMany(backend, [[each, value]], { ttlMs }),
    };
    for (const [member, write] of Object.entries(writers)) {
      const histories = {
        cleared: [SHORT_MS, undefined],
        extended: [SHORT_MS, HOUR_MS],
        added: [undefined, SHORT_MS],
        shortened: [HOUR_MS, SHORT_MS],
        briefest: [1],
      };
      for (const [name, ttls] of Object.entries(histories)) {
        const each = key(`${member}-ttl-${name}`);
        for (const ttlMs of ttls) await write(each, ttlMs);
        const lastTtlMs = ttls.at(-1) ?? Infinity;
        if (lastTtlMs > SHORT_MS) kept.push(each);
        else expiring.push(each);
      }
    }
    // A read may remove what it finds expired, so each way of reading has a key to itself.
    for (const name of ["batch", "list", "ttl", "rewritten", "swept", "last"]) {
      await backend.set(key(name), value, { ttlMs: SHORT_MS });
    }

    const deadline = Date.now() + SHORT_MS + GRACE_MS;
    for (const each of [key("last"), ...expiring]) {
      const isGone = async (): Promise<boolean> => (await backend.get(each)) === undefined;
      await waitUntil(deadline, isGone, `get gave ${quoteKey(each)} after it had expired`);
    }
    const missesInBatch = async (): Promise<boolean> => !(await getMany(backend, [key("batch")]))[0];
    await waitUntil(deadline, missesInBatch, "getMany gave an expired value");
    if (backend.ttl) {
      const hasNoTtl = async (): Promise<boolean> => (await backend.ttl!(key("ttl"))) === undefined;
      await waitUntil(deadline, hasNoTtl, "ttl gave a number for an expired key");
    }
    await backend.set(key("rewritten"), value);
    kept.push(key("rewritten"));
    if (backend.list) {
      const isUnlisted = async (): Promise<boolean> => !(await listed(backend, key("list"))).length;
      await waitUntil(deadline, isUnlisted, "list gave an expired key");
    }
    if (backend.sweep) {
      // How many is unknown: the server, or another of its users, may have swept first.
      const count = await backend.sweep();
      assert.ok(Number.isInteger(count) && count >= 0, `sweep gave ${count}, not a count`);
    }
    for (const each of kept) await assertHolds(backend, each, value);
    await assertLists(backend, `${prefix}set`, kept);
  },

  async "a TTL may be years long"({ backend, prefix, key }) {
    // Past 2^31 ms, past the 30 days that Memcached takes for a date, and past 2^32 ms.
    const ttls = [HOUR_MS + 1, 25 * DAY_MS, 31 * DAY_MS, 5 * 365 * DAY_MS];
    const start = Date.now();
    for (const ttlMs of ttls) await backend.set(key(`${ttlMs}`), bytes("value"), { ttlMs });
    // A timer that overflows fires at once.
    await sleep(POLL_MS);
    for (const ttlMs of ttls) {
      await assertHolds(backend, key(`${ttlMs}`), bytes("value"));
      if (!backend.ttl) continue;
      const left = await backend.ttl(key(`${ttlMs}`));
      const tolerance = Date.now() - start + GRACE_MS;
      assert.ok(left && Math.abs(left - ttlMs) <= tolerance, `ttl gave ${left} for a TTL of ${ttlMs} ms`);
    }
    await assertLists(
      backend,
      prefix,
      ttls.map((ttlMs) => key(`${ttlMs}`)),
    );
  },
};

export const ttlChecks = checksOf(["ttl"], {
  async "ttl gives undefined for a key that is missing or never expires"({ backend, key }) {
    assert.equal(await backend.ttl!(key("a")), undefined);
    await backend.set(key("a"), bytes("value"), { ttlMs: HOUR_MS });
    await backend.set(key("a"), bytes("value"));
    assert.equal(await backend.ttl!(key("a")), undefined);
  },
});
