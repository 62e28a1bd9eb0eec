import { planOf } from "../build/plan.js";
import { parseKey } from "../match/parse.js";
import type { Layout } from "../template/layout.js";
import { MAX_LENGTH } from "../template/limits.js";
import type { AnySchemas, Identified } from "../types/keyspace.js";
import type { Fields } from "../values.js";
import { schemaEntries } from "./keyspace.js";
import { candidatesFor, createTrie } from "./trie.js";

type Matcher = (key: string) => { index: number; values: Fields } | undefined;

/** Finds a key's layout. Where several match, more literal text wins, and then the earlier one. */
export function createMatcher(layouts: readonly Layout[]): Matcher {
  const trie = createTrie(layouts);
  const literalLengths = layouts.map(({ head, slots }) =>
    slots.reduce((sum, { after }) => sum + after.length, head.length),
  );
  return (key) => {
    if (typeof key !== "string" || key.length > MAX_LENGTH) return undefined;
    const candidates = candidatesFor(trie, key);
    if (candidates.length > 1) candidates.sort((a, b) => literalLengths[b]! - literalLengths[a]! || a - b);
    for (const index of candidates) {
      const values = parseKey(layouts[index]!, key);
      if (values) return { index, values };
    }
    return undefined;
  };
}

const matchers = new WeakMap<object, { names: string[]; match: Matcher }>();

/**
 * Tells which schema of a keyspace a key belongs to, and its values.
 *
 * @example
 * ```ts
 * import { identify, keyspace, schema } from "keyschema";
 *
 * const keys = keyspace({ user: schema("user:<id:int>"), jobs: schema("jobs") });
 * identify(keys, "user:7"); // { name: "user", values: { id: 7 } }
 * ```
 */
export function identify<Schemas extends AnySchemas>(
  keys: Schemas,
  key: string,
): Identified<Schemas> | undefined;
export function identify(keys: object, key: string): { name: string; values: Fields } | undefined {
  let matcher = matchers.get(keys);
  if (!matcher) {
    const entries = schemaEntries(keys);
    matcher = {
      names: entries.map(([name]) => name),
      match: createMatcher(entries.map(([, schema]) => planOf(schema))),
    };
    // A keyspace is frozen. Any other object may have changed by the next call.
    if (Object.isFrozen(keys)) matchers.set(keys, matcher);
  }
  const found = matcher.match(key);
  return found && { name: matcher.names[found.index]!, values: found.values };
}
