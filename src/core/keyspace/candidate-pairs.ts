// Walks the trie against itself. A pair of nodes is reached when one text could lead to both.
import type { TrieNode } from "./trie.js";

type Visit = (a: TrieNode, b: TrieNode) => void;

/** One number for each pair of nodes, in either order: a set of numbers is far quicker than one of texts. */
function pairId(a: TrieNode, b: TrieNode): number {
  const low = Math.min(a.id, b.id);
  const high = Math.max(a.id, b.id);
  const pairsBelowHigh = (high * (high + 1)) / 2;
  return pairsBelowHigh + low;
}

/** `moving` enters a placeholder, or reads a token that the placeholder at `waiting` absorbs. */
function advanceOne(moving: TrieNode, waiting: TrieNode, visit: Visit): void {
  moving.placeholders?.forEach((next) => visit(next, waiting));
  const { absorbs } = waiting;
  if (!absorbs) return;
  moving.literals?.forEach((next, token) => {
    if (absorbs(token)) visit(next, waiting);
  });
}

/** Both read the same token. */
function advanceBoth({ literals: a }: TrieNode, { literals: b }: TrieNode, visit: Visit): void {
  if (!a || !b) return;
  const fewer = a.size < b.size ? a : b;
  const more = fewer === a ? b : a;
  fewer.forEach((next, token) => {
    const other = more.get(token);
    if (other) visit(next, other);
  });
}

/** Each pair of layouts that could share a key, once, with the lower index first. */
export function* candidatePairs(root: TrieNode): Generator<[first: number, second: number]> {
  const queue: { a: TrieNode; b: TrieNode }[] = [];
  const seen = new Set<number>();
  const visit: Visit = (a, b) => {
    if (!a.ending.endsWith(b.ending) && !b.ending.endsWith(a.ending)) return;
    const id = pairId(a, b);
    if (seen.has(id)) return;
    seen.add(id);
    queue.push({ a, b });
  };

  visit(root, root);
  // The queue grows while it is read.
  for (const { a, b } of queue) {
    advanceOne(a, b, visit);
    if (a !== b) advanceOne(b, a, visit);
    advanceBoth(a, b, visit);
    if (!a.ends || !b.ends) continue;
    for (const one of a.ends) {
      for (const other of b.ends) {
        if (one < other) yield [one, other];
        else if (a !== b) yield [other, one];
      }
    }
  }
}
