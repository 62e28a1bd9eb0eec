// Jest's jsdom environment has Buffer, but neither TextEncoder nor TextDecoder.
import { NodeBuffer } from "./bytes.js";

let encoder: InstanceType<typeof TextEncoder> | undefined;
let decoder: InstanceType<typeof TextDecoder> | undefined;

export function toUtf8(text: string): Uint8Array {
  return NodeBuffer ? NodeBuffer.from(text) : (encoder ??= new TextEncoder()).encode(text);
}

/** Throws on invalid UTF-8. */
export function fromUtf8(bytes: Uint8Array): string {
  if (!NodeBuffer)
    return (decoder ??= new TextDecoder("utf-8", { fatal: true, ignoreBOM: true })).decode(bytes);
  const buffer = NodeBuffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const text = buffer.toString();
  // Buffer turns invalid bytes into U+FFFD, so text without one was valid.
  if (!text.includes("\ufffd") || buffer.equals(NodeBuffer.from(text))) return text;
  throw new TypeError("The bytes are not valid UTF-8.");
}

/** Whether UTF-8 would damage the text. */
export function hasLoneSurrogate(text: string): boolean {
  return /\p{Surrogate}/u.test(text);
}
