import type { Layout } from "../template/layout.js";

const TRIED = 1;
const WALKED = 2;

// More than the longest text of a number, the longest among the bounded built-in kinds.
const LONGEST_NUMBER = 32;

/**
 * Cuts a key written with `escape: false`, giving each placeholder the shortest text that fits.
 * It backtracks, but never over the same slot and position twice, so the time is linear in the key.
 */
export function splitUnescaped({ head, slots }: Layout, key: string): string[] | undefined {
  const texts: string[] = [];
  const marks = new Uint8Array(slots.length * (key.length + 1));

  const matchFrom = (index: number, start: number): boolean => {
    if (index === slots.length) return start === key.length;
    const { codec, label, after } = slots[index]!;
    const fits = (text: string): boolean => codec.read(text) !== undefined;
    // Past this only an unbounded kind can fit, and there each new character decides alone.
    const probeEnd = start + (codec.width || LONGEST_NUMBER + label.length);

    for (let end = start; end <= key.length; end++) {
      const mark = index * (key.length + 1) + end;
      if (end > probeEnd) {
        if (codec.width || marks[mark]! & WALKED) break;
        // The zero suits every such kind, and keeps the halves of two surrogate pairs apart.
        if (!codec.custom && !fits(`${key.slice(start, probeEnd)}0${key.slice(end - 2, end)}`)) break;
        marks[mark]! |= WALKED;
      }
      const isCut =
        !(marks[mark]! & TRIED) && key.startsWith(after, end) && !(key.codePointAt(end - 1)! > 0xffff);
      if (isCut && (end > probeEnd || fits(key.slice(start, end)))) {
        marks[mark]! |= TRIED;
        if (matchFrom(index + 1, end + after.length)) {
          texts[index] = key.slice(start, end);
          return true;
        }
      }
    }
    return false;
  };
  return matchFrom(0, head.length) ? texts : undefined;
}
