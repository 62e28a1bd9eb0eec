// Sort keys as ASCII names that sort as the keys do in UTF-8, which percent-encoding would not.
// A run of neighbouring characters is escaped as one safe member of that run, then the bytes in hex.

/** Each run's mark, by the run's last character. The last run has no end. */
const MARKS = [
  ['"', "!"],
  ["'", "$"],
  ["/", "."],
  [">", "="],
  ["\\", "["],
] as const;
const ESCAPED = /[\0-"$-'./<->[\\~-\u{10ffff}]/gu;
// The first byte of a character tells how many follow.
const ESCAPE = /[!$.=[~]([0-7].|[CD].{3}|E.{5}|F.{7})/g;

const encoder = new TextEncoder();

function escape(character: string): string {
  const mark = MARKS.find(([last]) => character <= last)?.[1] ?? "~";
  const bytes = Array.from(encoder.encode(character), (byte) => byte.toString(16).padStart(2, "0"));
  return mark + bytes.join("").toUpperCase();
}

export function toSortName(sk: string): string {
  return sk.replace(ESCAPED, escape);
}

/** False for a name that no key has, which another program must have written. */
export function isSortName(name: string): boolean {
  try {
    const sk = name.replace(ESCAPE, (_, hex: string) => decodeURIComponent(hex.replace(/../g, "%$&")));
    return sk !== "" && toSortName(sk) === name;
  } catch {
    return false;
  }
}

/** A text below `name`, with no other name between the two. S3 can only list from after a text. */
export function justBefore(name: string): string {
  return `${name.slice(0, -1)}${String.fromCharCode(name.charCodeAt(name.length - 1) - 1)}~~`;
}
