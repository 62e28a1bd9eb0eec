// An index that narrows many layouts down to the few that could match a key, or share one.
// A layout is a path of tokens: words, single punctuation characters and placeholders.
// It errs toward keeping a layout in, since an exact check follows.
import type { Layout, Slot } from "../template/layout.js";
import { RESERVED } from "../template/reserved.js";

type TokenTest = (token: string) => boolean;

export interface TrieNode {
  readonly id: number;
  /** For a placeholder's node: the tokens that its value can hold. */
  readonly absorbs: TokenTest | undefined;
  /** The children, by token. */
  literals?: Map<string, TrieNode>;
  /** The children, by `classOf` their slot. */
  placeholders?: Map<string, TrieNode>;
  /** The indexes of the layouts that end here. */
  ends?: number[];
}

const TOKEN = /[\da-z\x80-\uffff]+|./gis;
const isWord = (token = ""): boolean => /^[\da-z\x80-\uffff]/i.test(token);
const tokensOf = (text: string): string[] => text.match(TOKEN) ?? [];

/** Slots of one class absorb the same tokens. An escaped slot's class is its separator, or `""`. */
function classOf({ codec, escaped, separator }: Slot): string {
  if (codec.width) return codec.custom ? "" : "fixed";
  return escaped ? separator : "any";
}

function absorbedBy(slotClass: string): TokenTest {
  if (slotClass === "any") return () => true;
  if (slotClass === "fixed") return (token) => token === "-" || token === "." || isWord(token);
  return (token) => token === "%" || (token !== slotClass && !RESERVED.test(token));
}

/** A literal's tokens. A word that touches a placeholder is left out, since the value runs into it. */
function literalTokens(literal: string, followsSlot: boolean, precedesSlot: boolean): string[] {
  const tokens = tokensOf(literal);
  if (followsSlot && isWord(tokens[0])) tokens.shift();
  if (precedesSlot && isWord(tokens.at(-1))) tokens.pop();
  return tokens;
}

export function createTrie(layouts: readonly Layout[]): TrieNode {
  const root: TrieNode = { id: 0, absorbs: undefined };
  let lastId = 0;

  function childAt(children: Map<string, TrieNode>, edge: string, absorbs?: TokenTest): TrieNode {
    if (!children.has(edge)) children.set(edge, { id: ++lastId, absorbs });
    return children.get(edge)!;
  }

  function addLiteral(from: TrieNode, tokens: string[]): TrieNode {
    let node = from;
    for (const token of tokens) {
      node.literals ??= new Map();
      node = childAt(node.literals, token);
    }
    return node;
  }

  function addSlot(from: TrieNode, slot: Slot): TrieNode {
    const slotClass = classOf(slot);
    from.placeholders ??= new Map();
    return childAt(from.placeholders, slotClass, absorbedBy(slotClass));
  }

  layouts.forEach(({ head, slots }, index) => {
    let node = addLiteral(root, literalTokens(head, false, slots.length > 0));
    for (const slot of slots) {
      node = addLiteral(addSlot(node, slot), literalTokens(slot.after, true, slot !== slots.at(-1)));
    }
    node.ends ??= [];
    node.ends.push(index);
  });
  return root;
}

/** Adds a node, and the placeholders right after it, since a value may be empty. */
function enter(nodes: TrieNode[], node: TrieNode | undefined): void {
  if (!node || nodes.includes(node)) return;
  nodes.push(node);
  node.placeholders?.forEach((placeholder) => enter(nodes, placeholder));
}

/** The indexes of the layouts that could match the key. */
export function candidatesFor(root: TrieNode, key: string): number[] {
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
