// An index that narrows many layouts down to the few that could share a key, or match one.
// It works on words and single punctuation characters, and errs toward keeping a layout in.
import { RESERVED } from "../template/escape.js";
import type { Layout, Slot } from "../template/layout.js";

export interface TrieNode {
  readonly id: number;
  /** For a placeholder's node: the tokens that its value can hold. */
  readonly absorbs: ((token: string) => boolean) | undefined;
  literals?: Map<string, TrieNode>;
  placeholders?: Map<string, TrieNode>;
  /** The layouts that end here. */
  ends?: number[];
}

const TOKEN = /[\da-z\x80-\uffff]+|./gis;
const isWord = (token = ""): boolean => /^[\da-z\x80-\uffff]/i.test(token);
const tokensOf = (text: string): string[] => text.match(TOKEN) ?? [];

/** Slots of one class absorb the same tokens. */
function classOf({ codec, escaped, separator }: Slot): string {
  if (codec.width) return codec.custom ? "" : "fixed";
  return escaped ? separator : "any";
}

function absorber(slotClass: string): TrieNode["absorbs"] {
  if (slotClass === "any") return () => true;
  if (slotClass === "fixed") return (token) => token === "-" || token === "." || isWord(token);
  return (token) => token === "%" || (token !== slotClass && !RESERVED.test(token));
}

export function createTrie(layouts: readonly Layout[]): TrieNode {
  let count = 0;
  const child = (children: Map<string, TrieNode>, edge: string, isPlaceholder: boolean): TrieNode => {
    let node = children.get(edge);
    if (!node)
      children.set(edge, (node = { id: ++count, absorbs: isPlaceholder ? absorber(edge) : undefined }));
    return node;
  };
  const root: TrieNode = { id: 0, absorbs: undefined };
  layouts.forEach(({ head, slots }, index) => {
    let node = root;
    for (let at = 0; at <= slots.length; at++) {
      const tokens = tokensOf(at ? slots[at - 1]!.after : head);
      const slot = slots[at];
      // A word that touches a placeholder becomes part of a longer one, so the placeholder takes it in.
      if (at && isWord(tokens[0])) tokens.shift();
      if (slot && isWord(tokens.at(-1))) tokens.pop();
      for (const token of tokens) node = child((node.literals ??= new Map<string, TrieNode>()), token, false);
      if (slot) node = child((node.placeholders ??= new Map<string, TrieNode>()), classOf(slot), true);
    }
    (node.ends ??= []).push(index);
  });
  return root;
}

/** The indexes of the layouts that could match the key. */
export function candidatesFor(root: TrieNode, key: string): number[] {
  const enter = (nodes: TrieNode[], node: TrieNode | undefined): void => {
    if (!node || nodes.includes(node)) return;
    nodes.push(node);
    node.placeholders?.forEach((placeholder) => enter(nodes, placeholder));
  };
  let nodes: TrieNode[] = [];
  enter(nodes, root);
  for (const token of tokensOf(key)) {
    const next: TrieNode[] = [];
    for (const node of nodes) {
      if (node.absorbs?.(token)) enter(next, node);
      enter(next, node.literals?.get(token));
    }
    if (!next.length) return [];
    nodes = next;
  }
  const candidates: number[] = [];
  for (const { ends } of nodes) if (ends) candidates.push(...ends);
  return candidates;
}

/** Each pair of layouts that could share a key, once, by walking the trie against itself. */
export function* candidatePairs(root: TrieNode): Generator<[first: number, second: number]> {
  const queue: [TrieNode, TrieNode][] = [];
  const seen = new Set<number>();
  const visit = (a: TrieNode, b: TrieNode | undefined): void => {
    if (!b) return;
    const high = Math.max(a.id, b.id);
    if (seen.size < seen.add((high * (high + 1)) / 2 + Math.min(a.id, b.id)).size) queue.push([a, b]);
  };
  const advanceAlone = (moving: TrieNode, waiting: TrieNode): void => {
    moving.placeholders?.forEach((next) => visit(next, waiting));
    if (waiting.absorbs)
      moving.literals?.forEach((next, token) => waiting.absorbs!(token) && visit(next, waiting));
  };

  visit(root, root);
  for (let index = 0; index < queue.length; index++) {
    const { 0: a, 1: b } = queue[index]!;
    advanceAlone(a, b);
    if (a !== b) advanceAlone(b, a);
    if (a.literals && b.literals) {
      const isSmaller = a.literals.size < b.literals.size;
      const larger = isSmaller ? b.literals : a.literals;
      (isSmaller ? a.literals : b.literals).forEach((next, token) => visit(next, larger.get(token)));
    }
    if (!a.ends || !b.ends || (a === b && a.ends.length === 1)) continue;
    for (const i of a.ends)
      for (const j of b.ends) if (a !== b || i < j) yield [Math.min(i, j), Math.max(i, j)];
  }
}
