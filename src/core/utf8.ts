// No ECMAScript library declares them. Jest's jsdom environment has only Buffer, and browsers only TextEncoder.
declare const TextEncoder: (new () => { encode(text: string): Uint8Array }) | undefined;
declare const Buffer: { from(text: string): Uint8Array };

export function utf8(text: string): Uint8Array {
  return typeof TextEncoder === "undefined" ? Buffer.from(text) : new TextEncoder().encode(text);
}
