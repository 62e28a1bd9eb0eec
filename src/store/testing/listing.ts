import assert from "node:assert/strict";
import { setMany } from "../contract/batches.js";
import { assertLists, bytes } from "./assertions.js";
import { checksOf, type Sandbox } from "./sandbox.js";

async function fill({ backend, key }: Sandbox, names: string[]): Promise<string[]> {
  const keys = names.map(key);
  await setMany(
    backend,
    keys.map((each) => [each, bytes("value")]),
  );
  return keys;
}

async function assertPrefixes(sandbox: Sandbox, names: string[], starts: string[]): Promise<void> {
  const keys = await fill(sandbox, names);
  for (const start of starts) await assertLists(sandbox.backend, sandbox.prefix + start, keys);
}

export const listingChecks = checksOf(["list"], {
  "list gives the keys that start with a prefix": (sandbox) =>
    assertPrefixes(
      sandbox,
      ["u", "u:1", "u:1:a", "u:10", "u:2", "u/1", "u;", "u 1", "U:1", "v", "xu:1"],
      ["", "u", "u:", "u:1", "u:1:", "u/", "u ", "U", "none"],
    ),

  "list takes a prefix as text, never as a pattern"(sandbox) {
    const starts = ["a*", "a?", "a%", "a_", "a.", "a[b]", "a[", "a\\", "a!", "a'", "a{b}"];
    return assertPrefixes(sandbox, ["ab", "abc", ...starts.map((start) => `${start}c`)], starts);
  },

  "list takes a prefix in any script"(sandbox) {
    // The last characters of each UTF-8 length catch a range whose upper end is guessed.
    const starts = ["e", "\u00e9", "\u007f", "\u00ff", "\u07ff", "鍵", "\uffff", "😀", "\u{10ffff}"];
    const names = starts.flatMap((start) => [start, `${start}z`, `e${start}z`]);
    return assertPrefixes(sandbox, [...names, "\u0100", "😁"], starts);
  },

  async "list takes the empty prefix as every key"(sandbox) {
    const unseen = new Set(await fill(sandbox, ["a", "b/c"]));
    for await (const key of sandbox.backend.list!("")) {
      unseen.delete(key);
      if (unseen.size === 0) break;
    }
    assert.deepEqual([...unseen], []);
  },

  async "list gives each key once over many pages, even while they are deleted"(sandbox) {
    const { backend, prefix } = sandbox;
    const keys = await fill(
      sandbox,
      Array.from({ length: 1050 }, (_, index) => `${index}`),
    );
    // An abandoned listing must not hold on to what the next one needs.
    for await (const key of backend.list!(prefix)) if (key) break;

    const seen: string[] = [];
    for await (const key of backend.list!(prefix)) {
      assert.ok(key.startsWith(prefix), `${key} does not start with ${prefix}`);
      seen.push(key);
      if (seen.length % 100 === 1) await backend.delete(key);
    }
    assert.deepEqual(seen.sort(), keys.sort());
  },
});
