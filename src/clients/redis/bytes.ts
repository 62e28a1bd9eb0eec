// Upstash's client runs where there is no Buffer, so only the other two adapters may call `toBuffer`.

import { fromUtf8, toUtf8 } from "../../support/utf8.js";

/** The same memory as a `Buffer`, the only kind of bytes that ioredis and node-redis send as they are. */
export function toBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function toBuffers(args: readonly (string | Uint8Array)[]): (string | Buffer)[] {
  return args.map((arg) => (typeof arg === "string" ? arg : toBuffer(arg)));
}

export function bytesOf(text: string): Uint8Array<ArrayBuffer> {
  return toUtf8(text) as Uint8Array<ArrayBuffer>;
}

/** The text that encodes to exactly these bytes, or `undefined` if they are not UTF-8. */
export function textOf(bytes: Uint8Array): string | undefined {
  try {
    return fromUtf8(bytes);
  } catch {
    return undefined;
  }
}

export function toHex(bytes: Uint8Array): string {
  const digits = bytesOf("0123456789abcdef");
  const hex = new Uint8Array(bytes.length * 2);
  bytes.forEach((byte, index) => {
    hex[index * 2] = digits[byte >> 4]!;
    hex[index * 2 + 1] = digits[byte & 15]!;
  });
  return textOf(hex)!;
}

export function fromHex(hex: string): Uint8Array {
  return new Uint8Array(hex.length / 2).map((_, index) => parseInt(hex.slice(index * 2, index * 2 + 2), 16));
}
