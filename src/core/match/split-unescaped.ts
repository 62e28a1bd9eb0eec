// Cuts a key that was written with `escape: false` into its values' texts. A value may hold the literal
// that follows it, so there can be many places to cut, and the search backtracks.
import type { Layout, Slot } from "../template/layout.js";

// More than the longest text of a number, the longest among the built-in kinds that have a bound.
const LONGEST_NUMBER = 32;

const fits = ({ codec }: Slot, text: string): boolean => codec.read(text) !== undefined;

const splitsSurrogatePair = (key: string, at: number): boolean => key.codePointAt(at - 1)! > 0xffff;

/**
 * Whether a value that has outgrown every bounded kind can take its newest character, the one before
 * `end`. In the kinds that are left each character decides alone, so it is tried after the value's start.
 */
function canGrow(slot: Slot, valueStart: string, key: string, end: number): boolean {
  if (slot.codec.width) return false;
  // The zero suits every such kind, and keeps the halves of two surrogate pairs apart.
  return !!slot.codec.custom || fits(slot, `${valueStart}0${key.slice(end - 2, end)}`);
}

/** Gives each placeholder the shortest text that fits. The time is linear in the key's length. */
export function splitUnescaped({ head, slots }: Layout, key: string): string[] | undefined {
  const texts: string[] = [];
  // For each slot and each position, so that no work is done twice.
  const places = slots.length * (key.length + 1);
  const wasCut = new Uint8Array(places);
  const wasPassed = new Uint8Array(places);

  function matchFrom(index: number, start: number): boolean {
    const slot = slots[index];
    if (!slot) return start === key.length;
    // The label holds a choice's words, so it is longer than any of them.
    const longestBounded = slot.codec.width || LONGEST_NUMBER + slot.label.length;

    for (let end = start; end <= key.length; end++) {
      const place = index * (key.length + 1) + end;
      const isLong = end - start > longestBounded;
      if (isLong) {
        if (wasPassed[place] || !canGrow(slot, key.slice(start, start + longestBounded), key, end)) break;
        wasPassed[place] = 1;
      }
      if (wasCut[place] || !key.startsWith(slot.after, end) || splitsSurrogatePair(key, end)) continue;
      if (!isLong && !fits(slot, key.slice(start, end))) continue;
      wasCut[place] = 1;
      if (matchFrom(index + 1, end + slot.after.length)) {
        texts[index] = key.slice(start, end);
        return true;
      }
    }
    return false;
  }
  return matchFrom(0, head.length) ? texts : undefined;
}
