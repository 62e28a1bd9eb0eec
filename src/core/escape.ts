/** The most UTF-16 units in a template or a key. */
export const MAX_LENGTH = 65536;

/** The characters that are escaped in every value. */
export const RESERVED = /[\0- %:/\\#|{}\x7f]/;

export const LONE_SURROGATE = /\p{Cs}/u;

const RESERVED_OR_SURROGATE = /[\0- %:/\\#|{}\x7f\ud800-\udfff]/;

// Starting a regular expression costs about as much as looping over this many characters.
const LONGEST_LOOPED = 24;

const isReserved = new Uint8Array(128);
const percentCodes = Array.from(isReserved, (_, code) => {
  isReserved[code] = +RESERVED.test(String.fromCharCode(code));
  return "%" + code.toString(16).toUpperCase().padStart(2, "0");
});

/**
 * Escapes a value's text, and `separator` in it if there is one.
 * Gives `undefined` for text with a lone surrogate, which no store could keep.
 */
export function escapeText(text: string, separator = ""): string | undefined {
  const { length } = text;
  if (
    length > LONGEST_LOOPED &&
    !RESERVED_OR_SURROGATE.test(text) &&
    !(separator && text.includes(separator))
  ) {
    return text;
  }
  if (length < 3 && (text === "." || text === "..")) return "%2E".repeat(length);

  const separatorCode = separator ? separator.charCodeAt(0) : -1;
  let escaped = "";
  let copied = 0;
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code < 128) {
      if (isReserved[code] || code === separatorCode) {
        escaped += text.slice(copied, index) + percentCodes[code]!;
        copied = index + 1;
      }
    } else if ((code & 0xf800) === 0xd800 && text.codePointAt(index++) === code) {
      return undefined;
    }
  }
  return copied ? escaped + text.slice(copied) : text;
}
