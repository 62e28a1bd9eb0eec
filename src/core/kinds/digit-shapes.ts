import type { Slot } from "../template/layout.js";
import { type CharacterTest, either, oneOf, optional, repeated, type Shape } from "./shape.js";
import { asWritten } from "./text-shapes.js";

const DIGITS = "0123456789";

/** `Number.MAX_SAFE_INTEGER`. */
export const MAX_SAFE = "9007199254740991";

export const digit: CharacterTest = (character) => DIGITS.includes(character);
export const nonZero: CharacterTest = (character) => character !== "0" && digit(character);

/** The digit strings from `low` to `high`, which have one length. */
export function between(low: string, high: string): Shape {
  if (!low) return "";
  const [from, to] = [+low[0]!, +high[0]!];
  const rest = low.length - 1;
  if (from === to) return [low[0]!, between(low.slice(1), high.slice(1))];
  if (!/[^0]/.test(low.slice(1)) && !/[^9]/.test(high.slice(1))) {
    return [oneOf(DIGITS.slice(from, to + 1)), repeated(digit, rest)];
  }
  return either(
    [oneOf(DIGITS.slice(from + 1, to)), repeated(digit, rest)],
    [low[0]!, between(low.slice(1), "9".repeat(rest))],
    [high[0]!, between("0".repeat(rest), high.slice(1))],
  );
}

/** Zero, and `positive` with or without a minus sign. */
export function signed(slot: Slot, positive: Shape): Shape {
  return either([optional(asWritten(slot, "-")), positive], "0");
}
