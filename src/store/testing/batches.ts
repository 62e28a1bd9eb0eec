import assert from "node:assert/strict";
import type { Backend } from "../contract/backend.js";
import { deleteMany, getMany, setMany } from "../contract/batches.js";
import { assertBytes, assertHolds, bytes } from "./assertions.js";
import { checksOf } from "./sandbox.js";

async function assertBatch(backend: Backend, keys: string[], stored: Map<string, Uint8Array>): Promise<void> {
  const values = await getMany(backend, keys);
  assert.equal(values.length, keys.length, "getMany must give one result for each key asked");
  keys.forEach((key, index) => assertBytes(values[index], stored.get(key), key));
}

export const batchChecks = checksOf(["getMany", "setMany", "deleteMany"], {
  async "a batch may be empty"({ backend }) {
    await setMany(backend, []);
    await deleteMany(backend, []);
    assert.deepEqual(await getMany(backend, []), []);
  },

  async "batches keep their order past 1,000 keys, with repeats"({ backend, key }) {
    const keys = Array.from({ length: 1050 }, (_, index) => key(`${index}`));
    // One repeat falls in the same request as its first use, and one in a later request.
    const repeated = [key("0"), ...keys, key("1")];
    const entries = repeated.map((each, index) => [each, bytes(`${index}`)] as const);
    await setMany(backend, entries);
    await assertBatch(backend, [key("missing"), ...repeated].reverse(), new Map(entries));

    await deleteMany(backend, [key("missing"), ...repeated.filter((each) => each !== key("7"))]);
    await assertBatch(backend, keys, new Map(entries.filter(([each]) => each === key("7"))));
  },

  async "batches keep keys and values exact, and share no arrays"({ backend, key }) {
    const keys = ["a", "A", "a ", "a/b", "%", "*", '"', "\\", "{a,b}", "😀"].map(key);
    const create = (): Map<string, Uint8Array> =>
      new Map(keys.map((each, index) => [each, new Uint8Array(index).fill(255 - index)]));
    const written = create();
    await setMany(backend, [...written]);
    for (const value of written.values()) value.fill(0);
    for (const value of await getMany(backend, keys)) value?.fill(1);
    await assertBatch(backend, keys, create());
    for (const [each, value] of create()) await assertHolds(backend, each, value);

    const [first, second] = await getMany(backend, [key("A"), key("A")]);
    first?.fill(0);
    assertBytes(second, create().get(key("A")), key("A"));
  },
});
