import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { assertHolds, bytes, sameBytes, trySet } from "./assertions.js";
import type { Checks } from "./sandbox.js";

export const valueChecks: Checks = {
  async "a read sees the write or delete before it"({ backend, key }) {
    await backend.delete(key("a"));
    await assertHolds(backend, key("a"), undefined);
    await backend.set(key("other"), bytes("other"));
    for (const text of ["first", "a longer second", "3", "4"]) {
      await backend.set(key("a"), bytes(text));
      await assertHolds(backend, key("a"), bytes(text));
    }
    await backend.delete(key("a"));
    await assertHolds(backend, key("a"), undefined);
    await assertHolds(backend, key("other"), bytes("other"));
  },

  async "values are exact bytes"({ backend, key }) {
    const everyByte = Uint8Array.from({ length: 256 }, (_, byte) => byte);
    const values = [
      new Uint8Array(),
      new Uint8Array(32),
      everyByte,
      everyByte.subarray(200, 210),
      Buffer.from("a Buffer"),
      ...["null", '{ "a": 1.0 }', " padded \r\n", "\ufeffmarked"].map(bytes),
    ];
    for (const [index, value] of values.entries()) {
      for (const options of [undefined, { ttlMs: 3_600_000 }]) {
        await backend.set(key(`${index}`), value, options);
        await assertHolds(backend, key(`${index}`), value);
      }
    }
  },

  async "changing an array after set or get changes nothing stored"({ backend, key }) {
    for (const value of [bytes("value"), Buffer.from("value")]) {
      await backend.set(key("a"), value);
      value.fill(0);
      (await backend.get(key("a")))?.fill(1);
      await assertHolds(backend, key("a"), bytes("value"));
    }
  },

  async "concurrent writes to a key leave one of them, whole"({ backend, key }) {
    const values = Array.from({ length: 8 }, (_, index) => new Uint8Array(1000 + index).fill(index));
    await Promise.all(values.map((value) => backend.set(key("a"), value)));
    const stored = await backend.get(key("a"));
    assert.ok(
      values.some((value) => sameBytes(stored, value)),
      "The key holds none of the values written",
    );
  },

  async "a huge value is stored whole or refused"({ backend, key }) {
    // Just past a BLOB column, a DynamoDB item, and the limits of Memcached, ZooKeeper and etcd.
    for (const size of [66_000, 410_000, 2_200_000]) {
      const value = randomBytes(size);
      await backend.set(key("a"), bytes("old"));
      const taken = await trySet(backend, key("a"), value);
      await assertHolds(backend, key("a"), taken ? value : bytes("old"));
    }
  },
};
