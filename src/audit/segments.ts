export const WILDCARD = "*";

export const MAX_SHAPE_LENGTH = 200;
const MAX_PARTS = 31;
const MIN_TOKEN_LENGTH = 12;

const SEPARATORS = /([:/|#{}\s]+)/;
const WORD_SEPARATORS = /([._=-]+)/;

const UUID_IN_KEY = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/gi;
const SIGN_OF_ID = /[\d@%\ufffd]|.{41}/s;
const VERSION_SEGMENT = /^v\d{1,2}$/;
const NAME_WITH_DIGIT = /^(?:[a-z]+\d[a-z]*|i18n|l10n|2fa)$/i;

/** Segments at the even indexes, and separators between. `.`, `_`, `=` and `-` count where no other does. */
export function splitSegments(text: string): string[] {
  const parts = text.split(SEPARATORS);
  return parts.length > 1 ? parts : text.replace(UUID_IN_KEY, WILDCARD).split(WORD_SEPARATORS);
}

function looksLikeId(segment: string, isFirst: boolean): boolean {
  return (
    SIGN_OF_ID.test(segment) && !VERSION_SEGMENT.test(segment) && !(isFirst && NAME_WITH_DIGIT.test(segment))
  );
}

/** The key with `*` for each segment that is an id by its looks alone, and for the end of a long key. */
export function maskIds(key: string): string {
  const parts = splitSegments(key.slice(0, MAX_SHAPE_LENGTH - 1));
  if (key.length >= MAX_SHAPE_LENGTH || parts.length > MAX_PARTS) {
    parts.splice(Math.min(parts.length, MAX_PARTS) - 1, Infinity, WILDCARD);
  }
  for (let index = 0; index < parts.length; index += 2) {
    if (looksLikeId(parts[index]!, index === 0)) parts[index] = WILDCARD;
  }
  return parts.join("");
}

/** A shape with no `*` is a whole key, which may hold a token. This masks all but its first segment, in place. */
export function maskWholeKey(parts: string[]): void {
  if (parts.some((part) => part.includes(WILDCARD))) return;
  const words = parts.flatMap((part, index) => (part && index % 2 === 0 ? [index] : []));
  if (words.length < 2) parts.splice(0, Infinity, WILDCARD);
  else for (const index of words.slice(1)) parts[index] = WILDCARD;
}

/** Random letters are about half capitals, where a name in camel case has few. This masks them, in place. */
export function maskTokens(parts: string[]): void {
  parts.forEach((part, index) => {
    if (part.length < MIN_TOKEN_LENGTH) return;
    const rarerCase = Math.min(part.replace(/[^A-Z]/g, "").length, part.replace(/[^a-z]/g, "").length);
    if (rarerCase >= part.length / 4) parts[index] = WILDCARD;
  });
}
