/** The most UTF-16 units in a template or a key. */
export const MAX_LENGTH = 65536;

/** The characters that are escaped in every value. */
export const RESERVED = /[\0- %:/\\#|{}\x7f]/;

export const LONE_SURROGATE = /\p{Cs}/u;

// One anchored run is quicker than a search, and than a loop even over a few characters.
const PLAIN = /^(?!\.\.?$)[^\0- %:/\\#|{}\x7f\ud800-\udfff]*$/;

const PERCENT = 37;
const MOST_ARGUMENTS = 4096;

const isReserved = new Uint8Array(128).map((_, code) => +RESERVED.test(String.fromCharCode(code)));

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
const ESCAPED =
  /^(?:[^\0- %:/\\#|{}\x7f\ud800-\udfff]*%(?:[01][\dA-F]|2[035F]|3A|5C|7[B-DF]))+[^\0- %:/\\#|{}\x7f\ud800-\udfff]*$/;

/** The inverse of `escapeText`: `undefined` for text that it cannot give. */
export function unescapeText(written: string, separator: string): string | undefined {
  if (!separator && ESCAPED.test(written)) return decodeURIComponent(written);
  const text = written.replace(/%[0-7][\dA-F]/g, decodeURIComponent);
  return escapeText(text, separator) === written ? text : undefined;
}
