import { mapConcurrently } from "../../support/concurrently.js";
import { deleteMany } from "../contract/batches.js";
import { assertHolds, assertLists, bytes, trySet } from "./assertions.js";
import type { Checks, Sandbox } from "./sandbox.js";

// Each row is something that a server, a path, a URL or a collation would merge or misread.
const LOOKALIKES = [
  ["a", "A", "a ", " a", "a.", "a\t", "a\n"],
  ["a:b", "a/b", "a\\b", "a::b", "a//b", "a:", "a/", "a b", "a+b", "a%20b", "a%2Fb", "a%2fb"],
  ["foo", "foo/bar", "foo:bar", "foo$"],
  ["q", "q?a=1", "q?a=2", "q#a"],
  [".", "..", "/../a", "x/./a", "x/../a", "x/a"],
  ["%", "_", "*", "?", "[a]", "{a}", "'", '"', "`", "<a&b>", "__proto__"],
  ["e", "\u00e9", "e\u0301", "ss", "ß", "ключ", "Ключ", "鍵", "مفتاح", "😀", "😁"],
].flat();

/** For keys that a server may be unable to hold. Those it takes must stay apart. */
async function assertExactOrRefused({ backend, prefix }: Sandbox, names: string[]): Promise<void> {
  // Not the sandbox's to delete, because deleting a refused key may be refused too.
  const taken: string[] = [];
  try {
    for (const name of names) {
      if (await trySet(backend, prefix + name, bytes(`${taken.length}`))) taken.push(prefix + name);
    }
    for (const [index, key] of taken.entries()) await assertHolds(backend, key, bytes(`${index}`));
    await assertLists(backend, prefix, taken);
  } finally {
    if (taken.length) await deleteMany(backend, taken);
  }
}

export const keyChecks: Checks = {
  async "keys are exact"({ backend, prefix, key }) {
    const keys = LOOKALIKES.map(key);
    await mapConcurrently(keys, (each) => backend.set(each, bytes(each)));
    await mapConcurrently(keys, (each) => assertHolds(backend, each, bytes(each)));
    await assertLists(backend, prefix, keys);

    const deleted = ["a", "foo", "..", "%", "_", "*", "e"].map(key);
    await mapConcurrently(deleted, (each) => backend.delete(each));
    await mapConcurrently(keys, (each) =>
      assertHolds(backend, each, deleted.includes(each) ? undefined : bytes(each)),
    );
  },

  "a key with NUL is stored whole or refused": (sandbox) =>
    assertExactOrRefused(sandbox, ["a", "a\0", "a\0b", "a\0c", "ab"]),

  "a huge key is stored whole or refused": (sandbox) =>
    assertExactOrRefused(
      sandbox,
      ["k".repeat(300), "鍵".repeat(200), "k".repeat(4000), "k".repeat(70_000)].flatMap((start) => [
        `${start}1`,
        `${start}2`,
      ]),
    ),
};
