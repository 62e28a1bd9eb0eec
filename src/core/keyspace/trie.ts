// An index that narrows many layouts down to the few that could match a key, or share one.
// A layout is a path of tokens: words, single punctuation characters and placeholders.
// It errs toward keeping a layout in, since an exact check follows.
import type { Layout, Slot } from "../template/layout.js";
import {
  choiceTokens,
  classOf,
  isWord,
  type SlotClass,
  tokensOf,
  type TokenTest,
  UUID_START,
} from "./tokens.js";

export interface TrieNode {
  readonly id: number;
  /** For a placeholder's node: the tokens that its value can hold. */
  readonly absorbs: TokenTest | undefined;
  /** What the keys of all the layouts that pass through here end with. */
  ending: string;
  /** The children, by token. */
  literals?: Map<string, TrieNode>;
  /** The children, by the name of their slot's class. */
  placeholders?: Map<string, TrieNode>;
  /** The tokens of all the choices that follow this node. They share one child. */
  choices?: Set<string>;
  /** The indexes of the layouts that end here. */
  ends?: number[];
}

/** A literal's tokens. A word that touches a placeholder is left out, since the value runs into it. */
function literalTokens(literal: string, followsSlot: boolean, precedesSlot: boolean): string[] {
  const tokens = tokensOf(literal);
  if (followsSlot && isWord(tokens[0])) tokens.shift();
  if (precedesSlot && isWord(tokens.at(-1))) tokens.pop();
  return tokens;
}

function commonEnding(a: string, b: string): string {
  let length = 0;
  while (length < a.length && a.at(-length - 1) === b.at(-length - 1)) length++;
  return a.slice(a.length - length);
}

export function createTrie(layouts: readonly Layout[]): TrieNode {
  const root: TrieNode = { id: 0, absorbs: undefined, ending: "" };
  let lastId = 0;

  function add({ head, slots }: Layout): TrieNode {
    const ending = slots.at(-1)?.after ?? head;
    let node = root;

    function descend(children: Map<string, TrieNode>, edge: string, absorbs?: TokenTest): void {
      const child = children.get(edge);
      if (child) child.ending = commonEnding(child.ending, ending);
      node = child ?? { id: ++lastId, absorbs, ending };
      children.set(edge, node);
    }

    function addLiteral(tokens: string[]): void {
      for (const token of tokens) descend((node.literals ??= new Map<string, TrieNode>()), token);
    }

    function addPlaceholder({ name, absorbs }: SlotClass): void {
      descend((node.placeholders ??= new Map<string, TrieNode>()), name, absorbs);
    }

    // A class that absorbs the words of other layouts pairs its layout with each of them, so keep it narrow.
    function addSlot(slot: Slot, touchesWord: boolean): void {
      const tokens = touchesWord ? undefined : choiceTokens(slot);
      if (tokens) {
        const choices = (node.choices ??= new Set());
        for (const token of tokens) choices.add(token);
        addPlaceholder({ name: "choice", absorbs: (token) => choices.has(token) });
        return;
      }
      if (!touchesWord && slot.kind === "uuid" && !slot.codec.custom) {
        addPlaceholder(UUID_START);
        addLiteral(["-"]);
      }
      addPlaceholder(classOf(slot, touchesWord));
    }

    addLiteral(literalTokens(head, false, slots.length > 0));
    slots.forEach((slot, index) => {
      const before = slots[index - 1]?.after ?? head;
      const isLast = index === slots.length - 1;
      const touchesSlot = (index > 0 && !before) || (!isLast && !slot.after);
      addSlot(slot, touchesSlot || isWord(before.at(-1)) || isWord(slot.after));
      addLiteral(literalTokens(slot.after, true, !isLast));
    });
    return node;
  }

  layouts.forEach((layout, index) => (add(layout).ends ??= []).push(index));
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
