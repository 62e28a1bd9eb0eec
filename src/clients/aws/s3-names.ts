// Keys as S3 object names. Whether a character is escaped depends only on what comes before it,
// so a key starts with a prefix exactly when its name starts with the prefix's name.

/** S3's limit on a name, in UTF-8. */
export const MAX_NAME_BYTES = 1024;

// What XML cannot carry or a parser may trim, and what a URL path loses: `\`, `.`, `..` and empty segments.
const UNSAFE = /[%\\<>&"'\s\p{Cc}\ufffe\uffff]|(?<=^|\/)[./]/gu;

function percentEncode(character: string): string {
  const code = character.charCodeAt(0);
  return code < 0x80 ? `%${code.toString(16).toUpperCase().padStart(2, "0")}` : encodeURIComponent(character);
}

export function toObjectName(key: string): string {
  return key.replace(UNSAFE, percentEncode);
}

/** `undefined` for a name that no key has, which another program must have written. */
export function fromObjectName(name: string): string | undefined {
  try {
    const key = decodeURIComponent(name);
    return toObjectName(key) === name ? key : undefined;
  } catch {
    return undefined;
  }
}

export function fitsS3(name: string): boolean {
  return name.length * 3 <= MAX_NAME_BYTES || new TextEncoder().encode(name).length <= MAX_NAME_BYTES;
}
