// From the text after a placeholder's colon to its kind.
import type { KindCodec, KnownKinds } from "../template/codec.js";
import type { Slot } from "../template/layout.js";
import { type BuiltInName, builtInKinds, builtInShapes } from "./built-in.js";
import { choiceCodec, choiceShape } from "./choice.js";
import { type AnyKinds, customCodec, customShape } from "./custom.js";
import { padCodec, paddedDigits } from "./pad.js";
import { raw } from "./raw.js";
import type { Shape } from "./shape.js";

export function findBuiltIn(name: string): KindCodec | undefined {
  return builtInKinds.find((kind) => kind.name === name);
}

export function knownKinds(template: string, customKinds: AnyKinds): KnownKinds {
  return {
    find(label, kind) {
      if (kind === undefined) return raw;
      if (kind.includes("|")) return choiceCodec(kind);
      // The user's kinds come first, so that a new built-in kind can never change their keys.
      if (Object.hasOwn(customKinds, kind)) return customCodec(template, label, customKinds[kind]!);
      return findBuiltIn(kind) ?? padCodec(kind);
    },
    describe() {
      const names = new Set([...builtInKinds.map((kind) => kind.name), ...Object.keys(customKinds)]);
      return `${[...names].join(", ")}, pad(1) to pad(99), or words such as a|b`;
    },
  };
}

/** Every text that the slot can write, but for the empty one if `nonEmpty`. */
export function shapeOf(slot: Slot, nonEmpty: boolean): Shape {
  const { codec, kind = "raw" } = slot;
  if (codec.custom) return customShape(slot, nonEmpty);
  if (kind.includes("|")) return choiceShape(slot, nonEmpty);
  if (kind.startsWith("pad(")) return paddedDigits(codec.width);
  return builtInShapes[kind as BuiltInName](slot, nonEmpty);
}
