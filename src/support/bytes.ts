// Node's Buffer allocates small arrays from a pool and converts text several times faster. Browsers have none.
export const NodeBuffer = (globalThis as { Buffer?: typeof Buffer }).Buffer;

/** A plain `Uint8Array` with the same bytes. It may lie inside a larger `buffer`. */
export function copyBytes(bytes: Uint8Array): Uint8Array {
  if (!NodeBuffer) return new Uint8Array(bytes);
  const { buffer, byteOffset, length } = NodeBuffer.from(bytes);
  return new Uint8Array(buffer, byteOffset, length);
}
