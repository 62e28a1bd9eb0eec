// The trie reads a key as tokens: words, and single characters between them.
import { shapeOf } from "../kinds/lookup.js";
import type { Shape } from "../kinds/shape.js";
import type { Slot } from "../template/layout.js";
import { RESERVED } from "../template/reserved.js";

export type TokenTest = (token: string) => boolean;

/** The tokens that a slot's value can hold. Classes with one name hold the same tokens. */
export interface SlotClass {
  readonly name: string;
  readonly absorbs: TokenTest;
}

const TOKEN = /[\da-z\x80-\uffff]+|./gis;

export const isWord = (token = ""): boolean => /^[\da-z\x80-\uffff]/i.test(token);
export const tokensOf = (text: string): string[] => text.match(TOKEN) ?? [];

function canHold(shape: Shape, character: string): boolean {
  if (typeof shape === "string") return shape.includes(character);
  if (typeof shape === "function") return shape(character);
  if ("many" in shape) return canHold(shape.many, character);
  if ("loosely" in shape) return canHold(shape.loosely, character);
  return ("either" in shape ? shape.either : shape).some((part) => canHold(part, character));
}

/** The class of a kind that writes only some characters, such as `int`, where nothing is escaped. */
function alphabetClass(slot: Slot, takesAnyWord: boolean): SlotClass {
  const shape = shapeOf(slot, false);
  const alphabet = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code))
    .filter((character) => !(takesAnyWord && isWord(character)) && canHold(shape, character))
    .join("");
  return {
    name: `${takesAnyWord ? "words and" : "only"} ${alphabet}`,
    absorbs: (token) =>
      (takesAnyWord && isWord(token)) || [...token].every((character) => alphabet.includes(character)),
  };
}

/** A UUID's first group, which few other words look like. */
export const UUID_START: SlotClass = {
  name: "uuid start",
  absorbs: (token) => token.length === 8 && /^[\da-f]+$/.test(token),
};

/** The tokens of a choice's words, where they stand in the key as they are. */
export function choiceTokens({ codec, kind, escaped }: Slot): string[] | undefined {
  return !escaped && !codec.custom && kind?.includes("|") ? kind.split("|").flatMap(tokensOf) : undefined;
}

// Choices are left out of it, so it stays small.
const classesByKind = new Map<string, SlotClass>();

/** `touchesWord` says that the value may run into the text beside it, and so be part of any word. */
export function classOf(slot: Slot, touchesWord: boolean): SlotClass {
  const { codec, kind = "raw", escaped, separator } = slot;
  if (escaped || (codec.custom && codec.width)) {
    return {
      name: `escaped ${separator}`,
      absorbs: (token) => token === "%" || (token !== separator && !RESERVED.test(token)),
    };
  }
  if (codec.custom || kind === "raw" || kind === "lower") return { name: "any", absorbs: () => true };
  // Taking any word lets choices with different words share a node.
  if (kind.includes("|")) return alphabetClass(slot, true);

  const id = `${kind} ${touchesWord}`;
  if (!classesByKind.has(id)) classesByKind.set(id, alphabetClass(slot, touchesWord));
  return classesByKind.get(id)!;
}
