import { MAX_LENGTH } from "./limits.js";
import { RESERVED, RESERVED_CLASS } from "./reserved.js";

export const LONE_SURROGATE = /\p{Cs}/u;

// Characters that stand for themselves. Surrogates are left out, since they may be lone.
const PLAIN_RUN = `[^${RESERVED_CLASS}\\ud800-\\udfff]*`;

// One anchored run is quicker than a search, and than a loop even over a few characters.
const PLAIN = RegExp(`^(?!\\.\\.?$)${PLAIN_RUN}$`);

const PERCENT = 37;
const MOST_ARGUMENTS = 4096;

const ASCII = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));
const isReserved = Uint8Array.from(ASCII, (character) => +RESERVED.test(character));

/** The two hex digits that stand for an ASCII character after a `%`. */
export function percentCode(character: string): string {
  return character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0");
}

export const reservedCodes = ASCII.filter((_, code) => isReserved[code]).map(percentCode);

const hexDigit = (value: number): number => value + (value < 10 ? 48 : 55);

/** Whether the text can stand in a key as it is. `false` may only mean that it needs a closer look. */
export function isPlain(text: string): boolean {
  return text.length <= MAX_LENGTH && PLAIN.test(text);
}

/** The text unescaped, or `undefined` if no key can hold it. */
export function verbatim(text: string): string | undefined {
  return text.length > MAX_LENGTH || LONE_SURROGATE.test(text) ? undefined : text;
}

// Gathering character codes gives a flat string, which is quicker to use than many joined slices.
function fromCodes(codes: number[]): string {
  return codes.length <= MOST_ARGUMENTS
    ? String.fromCharCode(...codes)
    : codes.map((code) => String.fromCharCode(code)).join("");
}

/**
 * Escapes a value's text, and the character `separator` in it if there is one. Gives `undefined` for
 * text that no key can hold: too long, or with a lone surrogate.
 */
export function escapeText(text: string, separator = ""): string | undefined {
  const { length } = text;
  if (length > MAX_LENGTH) return undefined;
  if (text === "." || text === "..") return "%2E".repeat(length);
  const separatorCode = separator ? separator.charCodeAt(0) : -1;
  const codes = [];
  let bits = 0;
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    bits |= code;
    if (code < 128 && (isReserved[code] || code === separatorCode)) {
      codes.push(PERCENT, hexDigit(code >> 4), hexDigit(code & 15));
    } else codes.push(code);
  }
  return bits >= 0xd800 && LONE_SURROGATE.test(text) ? undefined : fromCodes(codes);
}

// Most of what `escapeText` gives without a separator: all but escaped dots and surrogate pairs.
const ESCAPED = RegExp(`^(?:${PLAIN_RUN}%(?:${reservedCodes.join("|")}))+${PLAIN_RUN}$`);

/** The inverse of `escapeText`: `undefined` for text that it cannot give. */
export function unescapeText(written: string, separator: string): string | undefined {
  if (!separator && ESCAPED.test(written)) return decodeURIComponent(written);
  const text = written.replace(/%[0-7][\dA-F]/g, decodeURIComponent);
  return escapeText(text, separator) === written ? text : undefined;
}
