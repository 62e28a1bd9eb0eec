import { ESCAPES, RESERVED_ESCAPES } from "../template/escape.js";
import type { Slot } from "../template/layout.js";
import { RESERVED } from "../template/reserved.js";
import { type CharacterTest, either, oneOf, optional, type Shape } from "./shape.js";

/** A character of a value that is not reserved, as the slot writes it. */
export function asWritten({ escaped, separator }: Slot, character: string): string {
  return escaped && character === separator ? ESCAPES[character.charCodeAt(0)]! : character;
}

/** The two hex digits after a `%`, grouped by the first so that the automaton stays small. */
function escapeCode(separator: string): Shape {
  const escapes = separator ? [...RESERVED_ESCAPES, ESCAPES[separator.charCodeAt(0)]!] : RESERVED_ESCAPES;
  const secondDigits = new Map<string, string>();
  for (const [, first, second] of escapes)
    secondDigits.set(first!, (secondDigits.get(first!) ?? "") + second!);
  return either(...Array.from(secondDigits, ([first, seconds]) => [first, oneOf(seconds)]));
}

/** Any text made of `allowed` characters, which include all that are escaped. */
export function anyText(slot: Slot, nonEmpty: boolean, allowed: CharacterTest = () => true): Shape {
  const { escaped, separator } = slot;
  if (!escaped) return [nonEmpty ? allowed : "", { many: allowed }];
  const escape = ["%", escapeCode(separator)];
  const characterBut = (excluded: string): Shape =>
    either(
      (character) =>
        allowed(character) && character !== separator && character !== excluded && !RESERVED.test(character),
      escape,
    );
  const any = characterBut("");
  // A value of one or two dots is escaped.
  const start = separator === "." ? any : either([optional("."), characterBut(".")], ["..", any]);
  return either([start, { many: any }], "%2E", "%2E%2E", ...(nonEmpty ? [] : [""]));
}
