import { NodeBuffer } from "../../support/bytes.js";

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

export function toUtf8(text: string): Uint8Array {
  return NodeBuffer ? NodeBuffer.from(text) : encoder.encode(text);
}

/** Throws on invalid UTF-8. */
export function fromUtf8(bytes: Uint8Array): string {
  if (NodeBuffer) {
    const text = NodeBuffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
    // Buffer turns invalid bytes into U+FFFD, so text without one was valid.
    if (!text.includes("\ufffd")) return text;
  }
  return decoder.decode(bytes);
}

/** Whether UTF-8 would damage the text. */
export function hasLoneSurrogate(text: string): boolean {
  return /\p{Surrogate}/u.test(text);
}
