import { MAX_LENGTH } from "./limits.js";
import { RESERVED, RESERVED_CLASS } from "./reserved.js";

export const LONE_SURROGATE = /\p{Cs}/u;

// Characters that stand for themselves. Surrogates are left out, since they may be lone.
const PLAIN_RUN = `[^${RESERVED_CLASS}\\ud800-\\udfff]*`;

// One anchored run is quicker than a search.
const PLAIN = RegExp(`^(?!\\.\\.?$)${PLAIN_RUN}$`);

/** How each ASCII character is escaped, by its code: `%00` to `%7F`. */
export const ESCAPES = Array.from(
  { length: 128 },
  (_, code) => "%" + code.toString(16).toUpperCase().padStart(2, "0"),
);

const isReserved = Uint8Array.from(ESCAPES, (escape) => +RESERVED.test(decodeURIComponent(escape)));

export const RESERVED_ESCAPES = ESCAPES.filter((_, code) => isReserved[code]);

/** Whether the text can stand in a key as it is. `false` may only mean that it needs a closer look. */
export function isPlain(text: string): boolean {
  return text.length <= MAX_LENGTH && PLAIN.test(text);
}

/** The text unescaped, or `undefined` if no key can hold it. */
export function verbatim(text: string): string | undefined {
  return text.length > MAX_LENGTH || LONE_SURROGATE.test(text) ? undefined : text;
}

/**
 * Escapes a value's text, and the character `separator` in it if there is one. Gives `undefined` for
 * text that no key can hold: too long, or with a lone surrogate.
 */
export function escapeText(text: string, separator = ""): string | undefined {
  const { length } = text;
  if (length > MAX_LENGTH) return undefined;
  if (length < 3 && (text === "." || text === "..")) return "%2E".repeat(length);
  const separatorCode = separator ? separator.charCodeAt(0) : -1;
  let escaped = "";
  let start = 0;
  let bits = 0;
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    bits |= code;
    if (code < 128 && (isReserved[code] || code === separatorCode)) {
      escaped += text.slice(start, index) + ESCAPES[code]!;
      start = index + 1;
    }
  }
  if (bits >= 0xd800 && LONE_SURROGATE.test(text)) return undefined;
  return start ? escaped + text.slice(start) : text;
}

// Most of what `escapeText` gives without a separator: all but escaped dots and surrogate pairs.
const ESCAPED = RegExp(`^(?:${PLAIN_RUN}(?:${RESERVED_ESCAPES.join("|")}))+${PLAIN_RUN}$`);

/** The inverse of `escapeText`: `undefined` for text that it cannot give. */
export function unescapeText(written: string, separator: string): string | undefined {
  if (!separator && ESCAPED.test(written)) return decodeURIComponent(written);
  const text = written.replace(/%[0-7][\dA-F]/g, decodeURIComponent);
  return escapeText(text, separator) === written ? text : undefined;
}
