export type TextEncoding = "utf-8" | "utf-16le" | "utf-16be";

/** How many of a file's first bytes `detectEncoding` looks at. */
export const ENCODING_SAMPLE_BYTES = 1024;

/** The encoding that the byte-order mark names or, without one, that the first bytes suggest. */
export function detectEncoding(bytes: Uint8Array): TextEncoding {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";

  // In UTF-16 each ASCII character has a zero byte, always on the same side. A stray one proves nothing.
  const pairs = Math.min(bytes.length, ENCODING_SAMPLE_BYTES) >> 1;
  let littleEndianLead = 0;
  for (let pair = 0; pair < pairs; pair++) {
    if (bytes[2 * pair + 1] === 0) littleEndianLead++;
    if (bytes[2 * pair] === 0) littleEndianLead--;
  }
  if (Math.abs(littleEndianLead) <= pairs / 4) return "utf-8";
  return littleEndianLead > 0 ? "utf-16le" : "utf-16be";
}

/** The text of a file in UTF-8 or UTF-16, without its byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(detectEncoding(bytes)).decode(bytes);
}
