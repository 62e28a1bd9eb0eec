// A shape describes every text that a kind can put in a key. The search for overlaps compares shapes:
// one that is too wide reports false overlaps, and one that is too narrow misses real ones.
// Nothing here runs on import, so a bundle that never looks for overlaps drops all of it.
import type { Slot } from "../template/layout.js";

export type CharacterTest = (character: string) => boolean;

/** A set of texts: a literal, one character, a sequence, or one of the three that follow. */
export type Shape =
  | string
  | CharacterTest
  | readonly Shape[]
  | { readonly either: readonly Shape[] }
  | { readonly many: Shape }
  /** For a set that no automaton can describe: `loosely` holds too much, and `exactly` decides. */
  | { readonly loosely: Shape; readonly exactly: (text: string) => boolean };

/** Every text that a slot of one kind can hold, but for the empty one if `nonEmpty`. */
export type KindShape = (slot: Slot, nonEmpty: boolean) => Shape;

export const either = (...shapes: Shape[]): Shape => ({ either: shapes });
export const optional = (shape: Shape): Shape => either("", shape);

export function oneOf(characters: string): CharacterTest {
  return (character) => characters.includes(character);
}

export function repeated(shape: Shape, least: number, most = least): Shape {
  let rest: Shape = "";
  for (let count = least; count < most; count++) rest = optional([shape, rest]);
  return [...Array<Shape>(least).fill(shape), rest];
}
