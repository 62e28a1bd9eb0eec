// One of several words, as in `<state:open|closed>`.
import type { KindCodec } from "../template/codec.js";
import { RESERVED } from "../template/reserved.js";
import { primitiveCodec } from "./define.js";
import { either, type KindShape } from "./shape.js";
import { writerOf } from "./writer.js";

/** `undefined` if a word is empty or holds a reserved character. */
export function choiceCodec(kind: string): KindCodec<string> | undefined {
  const words = kind.split("|");
  return words.every((word) => word && !RESERVED.test(word))
    ? primitiveCodec("one of its words", (value) => words.includes(value as string), String)
    : undefined;
}

export const choiceShape: KindShape = (slot) =>
  either(...slot.kind!.split("|").map((word) => writerOf(slot)(word)!));
